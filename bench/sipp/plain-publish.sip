PUBLISH sip:u[field0]@[domain] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:u[field0]@[domain]>;tag=p[call_number]
To: <sip:u[field0]@[domain]>
Call-ID: [call_id]
CSeq: [cseq] PUBLISH
Event: presence
Expires: 3600
Content-Type: application/pidf+xml
Content-Length: [len]

<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:u[field0]@[domain]">
<tuple id="urn:uuid:00000000-0000-4000-8000-[field0]"><status>
<m:affiliation group="sip:g[field1][$side]@[domain]" status="affiliated"/>
</status></tuple><m:p-id>[call_id][$side]</m:p-id></presence>
