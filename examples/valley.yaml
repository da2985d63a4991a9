# The neighbour of county.yaml. To run the two as partners on one machine, see docs/partners.md.

system:
  domain: valley.example
  participating-psi: sip:participating@mcptt.valley.example
  terminating-psi: sip:terminating@mcptt.valley.example
  controlling-psi: sip:controlling@mcptt.valley.example
  trusted-peers: [127.0.0.1/32]

partners:
  - domain: county.example
    terminating-psi: sip:terminating@mcptt.county.example
    controlling-psi: sip:controlling@mcptt.county.example
    next-hop: sip:127.0.0.1:5060
    addresses: [127.0.0.1/32]

users:
  - id: sip:pat@valley.example            # firefighter
    public-identities: [sip:pat@ims.valley.example]
  - id: sip:dispatch@county.example       # the county's dispatcher may direct the crew that it borrows
    may-watch: [sip:pat@valley.example]
    may-recommend: [sip:pat@valley.example]
    may-affiliate: [sip:pat@valley.example]

groups:
  - id: sip:wildfire@valley.example
    members:
      - sip:pat@valley.example
      - sip:ann@county.example
      - sip:dispatch@county.example
