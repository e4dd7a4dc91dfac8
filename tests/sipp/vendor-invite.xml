<?xml version="1.0" encoding="UTF-8"?>
<!-- Another vendor's function invites one of ours, and hangs up when the test sends it an INFO. -->
<scenario name="vendor-invite">
  <send><![CDATA[
    INVITE [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[call_id]
    From: <[asserted]>;tag=vendor
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Max-Forwards: 70
    Contact: <sip:session@[local_ip]:[local_port]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"[focus]
    Accept-Contact: *;+g.3gpp.mcptt;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    P-Asserted-Identity: <[asserted]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Supported: timer
    Session-Expires: 1800[headers]
    Content-Type: multipart/mixed;boundary=vendor
    Content-Length: [len]

    --vendor
    Content-Type: application/sdp

    v=0
    o=vendor 7 7 IN IP4 [local_ip]
    s=call
    t=0 0
    m=audio [audio] RTP/AVP 96
    i=speech
    c=IN IP4 [local_ip]
    a=rtpmap:96 AMR-WB/16000/1
    a=fmtp:96 octet-align=1; max-red=0
    a=ptime:20
    m=application [floor] udp MCPTT
    c=IN IP4 [local_ip]
    a=fmtp:MCPTT mc_priority=1[implicit]

    --vendor
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <v:mcpttinfo xmlns:v="urn:3gpp:ns:mcpttInfo:1.0" xmlns:x="urn:example:vendor"><v:mcptt-Params>[params]
    <v:anyExt><v:functional-alias-URI type="Normal"><v:mcpttURI>sip:duty@[domain]</v:mcpttURI></v:functional-alias-URI>
    <x:build x:kind="beta">7</x:build></v:anyExt></v:mcptt-Params></v:mcpttinfo>[list]
    --vendor--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="183" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="To:" regexp=".*;tag=.*" check_it="true" assign_to="server"/>
      <ereg search_in="hdr" header="Contact:" regexp="sip:[!-;=?-~]+" check_it="true" assign_to="session"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [$session] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <[asserted]>;tag=vendor
    To:[$server]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Max-Forwards: 70
    Content-Length: 0

  ]]></send>
  <recv request="INFO"/>
  <send><![CDATA[
    BYE [$session] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <[asserted]>;tag=vendor
    To:[$server]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Max-Forwards: 70
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
