SUBSCRIBE sip:participating@[domain] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:u[field0]@[domain]>;tag=s[call_number]
To: <sip:u[field0]@[domain]>
Call-ID: [call_id]
CSeq: [cseq] SUBSCRIBE
Event: presence
Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
P-Asserted-Identity: <sip:u[field0]@[domain]>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Expires: @expires@
Content-Type: application/vnd.3gpp.mcptt-info+xml
Content-Length: [len]

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-request-uri type="Normal"><mcpttURI>sip:u[field0]@[domain]</mcpttURI></mcptt-request-uri>
</mcptt-Params></mcpttinfo>
