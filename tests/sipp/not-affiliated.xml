<?xml version="1.0" encoding="UTF-8"?>
<!-- Calls a group that the user is not affiliated to. Keys: radio, group, audio, floor. -->
<scenario name="not affiliated">
  <send><![CDATA[
    INVITE sip:participating@mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid];rport
    From: <sip:[radio]@mcptt.test>;tag=caller
    To: <sip:participating@mcptt.test>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Max-Forwards: 70
    Contact: <sip:[radio]@[local_ip]:[local_port]>;+g.3gpp.mcptt
    Accept-Contact: *;+g.3gpp.mcptt;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Supported: timer
    Session-Expires: 1800
    Content-Type: multipart/mixed;boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/sdp

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [audio] RTP/AVP 104
    i=speech
    a=rtpmap:104 AMR-WB/16000
    a=fmtp:104 octet-align=1
    m=application [floor] udp MCPTT
    a=fmtp:MCPTT mc_priority=5;mc_implicit_request

    --next
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <session-type>prearranged</session-type>
    <mcptt-request-uri type="Normal"><mcpttURI>[group]</mcpttURI></mcptt-request-uri>
    <mcptt-client-id type="Normal"><mcpttString>urn:sipp:[radio]</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
    --next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="403">
    <action>
      <ereg search_in="hdr" header="Warning:" regexp="^ 399 mcptt.test .120 user is not affiliated to this group.$" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK sip:participating@mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid];rport
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    CSeq: 1 ACK
    Max-Forwards: 70
    Content-Length: 0

  ]]></send>
  <Reference variables="seen"/>
</scenario>
