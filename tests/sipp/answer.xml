<?xml version="1.0" encoding="UTF-8"?>
<!-- Answers user-1's call to the group fire, and is hung up on. Logs the server's media addresses.
     Keys: radio, audio, floor. -->
<scenario name="answer">
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Contact:" regexp=";isfocus" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Contact:" regexp=";[+]g.3gpp.mcptt" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Contact:" regexp="icsi-ref=.urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt" check_it="true" assign_to="seen"/>
      <ereg search_in="msg" regexp="Accept-Contact:[ -~]*[*];[+]g.3gpp.mcptt;require;explicit" check_it="true" assign_to="seen"/>
      <ereg search_in="msg" regexp="Accept-Contact:[ -~]*icsi.mcptt.;require;explicit" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="P-Asserted-Service:" regexp="^ urn:urn-7:3gpp-service.ims.icsi.mcptt$" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Referred-By:" regexp="sip:radio-1@mcptt.test" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Supported:" regexp="timer" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Session-Expires:" regexp="^ 1800$" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Answer-Mode:" regexp="^ Auto$" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="session-type.prearranged" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="calling-user-id[^/]*sip:user-1@mcptt.test" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="calling-group-id[^/]*sip:fire@mcptt.test" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="a=rtpmap:96 AMR-WB/16000" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="i=speech" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="c=IN IP4 [0-9.]+" check_it="true" assign_to="address"/>
      <ereg search_in="body" regexp="m=audio [0-9]+" check_it="true" assign_to="speech"/>
      <ereg search_in="body" regexp="m=application [0-9]+ udp MCPTT" check_it="true" assign_to="control"/>
      <log message="[$address] [$speech] [$control]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=callee
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:[radio]@[local_ip]:[local_port]>;+g.3gpp.mcptt
    Require: timer
    Session-Expires: 1800;refresher=uas
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [audio] RTP/AVP 96
    i=speech
    a=rtpmap:96 AMR-WB/16000
    a=fmtp:96 octet-align=1
    m=application [floor] udp MCPTT
    a=fmtp:MCPTT mc_priority=1
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE">
    <action>
      <ereg search_in="hdr" header="To:" regexp=";tag=callee$" check_it="true" assign_to="seen"/>
    </action>
  </recv>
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
