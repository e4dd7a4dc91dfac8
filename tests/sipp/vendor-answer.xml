<?xml version="1.0" encoding="UTF-8"?>
<!-- Another vendor's function accepts an INVITE from one of ours, and is hung up on. -->
<scenario name="vendor-answer">
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Service:" regexp="icsi.mcptt" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Contact:" regexp=";[+]g.3gpp.mcptt" check_it="true" assign_to="seen"/>
      <ereg search_in="msg" regexp="Accept-Contact:[ -~]*mcptt;require;explicit" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=vendor
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:session@[local_ip]:[local_port]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"[focus]
    P-Asserted-Identity: <[asserted]>
    Require: timer
    Session-Expires: 1800;refresher=uas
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
    <x:build x:kind="beta">7</x:build></v:anyExt></v:mcptt-Params></v:mcpttinfo>
    --vendor--
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
</scenario>
