PUBLISH sip:participating@[domain] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:u[field0]@[domain]>;tag=p[call_number]
To: <sip:u[field0]@[domain]>
Call-ID: [call_id]
CSeq: [cseq] PUBLISH
Event: presence
P-Asserted-Identity: <sip:u[field0]@[domain]>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Expires: 4294967295
Content-Type: multipart/mixed;boundary=part
Content-Length: [len]

--part
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-request-uri type="Normal"><mcpttURI>sip:u[field0]@[domain]</mcpttURI></mcptt-request-uri>
</mcptt-Params></mcpttinfo>
--part
Content-Type: application/pidf+xml

<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:u[field0]@[domain]">
<tuple id="urn:uuid:00000000-0000-4000-8000-[field0]"><status>
<m:affiliation group="sip:g[field1][$side]@[domain]"/>
</status></tuple><m:p-id>[call_id][$side]</m:p-id></presence>
--part--
