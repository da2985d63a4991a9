SUBSCRIBE sip:u[field0]@[domain] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:u[field0]@[domain]>;tag=s[call_number]
To: <sip:u[field0]@[domain]>
Call-ID: [call_id]
CSeq: [cseq] SUBSCRIBE
Event: presence
Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
Expires: 3600
Content-Length: 0

