<?xml version="1.0" encoding="UTF-8"?>
<!-- The neighbouring system affiliates its user Pat to the county's fire group. -->
<scenario name="partner">
  <!-- It follows Pat in that group. SIPp needs the brackets of the filter escaped. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE sip:controlling@mcptt.county.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:terminating@mcptt.valley.example>;tag=[pid]-subscribe
      To: <sip:controlling@mcptt.county.example>
      Call-ID: [call_id]
      CSeq: 1 SUBSCRIBE
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
      P-Asserted-Identity: <sip:terminating@mcptt.valley.example>
      P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Event: presence
      Expires: 4294967295
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fire@county.example</mcpttURI></mcptt-request-uri>
      <mcptt-calling-user-id type="Normal"><mcpttURI>sip:pat@valley.example</mcpttURI></mcptt-calling-user-id>
      </mcptt-Params></mcpttinfo>
      --part
      Content-Type: application/simple-filter+xml

      <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings><ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/></ns-bindings>
      <filter id="1"><what><include>//pidf:presence/pidf:tuple\x5B@id="sip:pat@valley.example"\x5D</include></what></filter>
      </filter-set>
      --part--
    ]]>
  </send>
  <recv response="200">
    <action>
      <ereg regexp="4294967295" search_in="hdr" header="Expires:" check_it="true" assign_to="seen"/>
      <ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" check_it="true" assign_to="server"/>
      <ereg regexp=";tag=[^;]*" search_in="hdr" header="To:" check_it="true" assign_to="tag"/>
    </action>
  </recv>
  <recv request="NOTIFY"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- It names Pat's client, and hears it confirmed. -->
  <send retrans="500">
    <![CDATA[
      PUBLISH sip:controlling@mcptt.county.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:terminating@mcptt.valley.example>;tag=[pid]-publish
      To: <sip:controlling@mcptt.county.example>
      Call-ID: [call_id]
      CSeq: 1 PUBLISH
      P-Asserted-Identity: <sip:terminating@mcptt.valley.example>
      P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Event: presence
      Expires: 4294967295
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fire@county.example</mcpttURI></mcptt-request-uri>
      <mcptt-calling-user-id type="Normal"><mcpttURI>sip:pat@valley.example</mcpttURI></mcptt-calling-user-id>
      </mcptt-Params></mcpttinfo>
      --part
      Content-Type: application/pidf+xml

      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:fire@county.example">
      <tuple id="sip:pat@valley.example"><status>
      <m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000b01"/>
      </status></tuple><m:p-id>mutual-aid</m:p-id></presence>
      --part--
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="0b01. expires=.*mutual-aid" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- Pat leaves. -->
  <send retrans="500">
    <![CDATA[
      PUBLISH sip:controlling@mcptt.county.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:terminating@mcptt.valley.example>;tag=[pid]-publish
      To: <sip:controlling@mcptt.county.example>
      Call-ID: [call_id]
      CSeq: 2 PUBLISH
      P-Asserted-Identity: <sip:terminating@mcptt.valley.example>
      P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Event: presence
      Expires: 0
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fire@county.example</mcpttURI></mcptt-request-uri>
      <mcptt-calling-user-id type="Normal"><mcpttURI>sip:pat@valley.example</mcpttURI></mcptt-calling-user-id>
      </mcptt-Params></mcpttinfo>
      --part
      Content-Type: application/pidf+xml

      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:fire@county.example">
      <tuple id="sip:pat@valley.example"><status>
      </status></tuple><m:p-id>going-home</m:p-id></presence>
      --part--
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="client=" search_in="body" check_it_inverse="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- The subscription ends. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE [$server] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:terminating@mcptt.valley.example>;tag=[pid]-subscribe
      To: <sip:controlling@mcptt.county.example>[$tag]
      Call-ID: [call_id]
      CSeq: 2 SUBSCRIBE
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>
      P-Asserted-Identity: <sip:terminating@mcptt.valley.example>
      P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Event: presence
      Expires: 0
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="terminated" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <Reference variables="seen"/>
</scenario>
