<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers, authorises and affiliates. Keys: radio, user, token, mode, group; -au and -ap give the credentials. -->
<scenario name="sign in">
  <send><![CDATA[
    REGISTER sip:mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    From: <sip:[radio]@mcptt.test>;tag=register
    To: <sip:[radio]@mcptt.test>
    Call-ID: register///[call_id]
    CSeq: 1 REGISTER
    Max-Forwards: 70
    Contact: <sip:[radio]@[local_ip]:[local_port]>;+g.3gpp.mcptt
    Content-Length: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send><![CDATA[
    REGISTER sip:mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    From: <sip:[radio]@mcptt.test>;tag=register
    To: <sip:[radio]@mcptt.test>
    Call-ID: register///[call_id]
    CSeq: 2 REGISTER
    Max-Forwards: 70
    Contact: <sip:[radio]@[local_ip]:[local_port]>;+g.3gpp.mcptt
    [authentication]
    Expires: 600
    Content-Length: 0

  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="Contact:" regexp="expires=(600|59[0-9])" check_it="true" assign_to="seen"/>
    </action>
  </recv>

  <!-- TS 24.379 7.3.3 -->
  <send><![CDATA[
    PUBLISH sip:participating@mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    From: <sip:[radio]@mcptt.test>;tag=settings
    To: <sip:[radio]@mcptt.test>
    Call-ID: settings///[call_id]
    CSeq: 3 PUBLISH
    Max-Forwards: 70
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: poc-settings
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
    <mcptt-client-id type="Normal"><mcpttString>urn:sipp:[radio]</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
    --next
    Content-Type: application/poc-settings+xml

    <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="urn:sipp:[radio]">
    <am-settings><answer-mode>[mode]</answer-mode></am-settings>
    </entity></poc-settings>
    --next--
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="SIP-ETag:" regexp="[^ ]" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Expires:" regexp="^ 4294967295$" check_it="true" assign_to="seen"/>
    </action>
  </recv>

  <!-- 9.2.2.2.3 -->
  <send><![CDATA[
    PUBLISH sip:participating@mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    From: <sip:[radio]@mcptt.test>;tag=affiliation
    To: <sip:[radio]@mcptt.test>
    Call-ID: affiliation///[call_id]
    CSeq: 4 PUBLISH
    Max-Forwards: 70
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>[user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --next
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[user]">
    <tuple id="urn:sipp:[radio]"><status><m:affiliation group="[group]"/></status></tuple>
    </presence>
    --next--
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="Expires:" regexp="^ 4294967295$" check_it="true" assign_to="seen"/>
    </action>
  </recv>

  <!-- 9.2.2.2.4 -->
  <send><![CDATA[
    SUBSCRIBE sip:participating@mcptt.test SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch];rport
    From: <sip:[radio]@mcptt.test>;tag=status
    To: <sip:[radio]@mcptt.test>
    Call-ID: [call_id]
    CSeq: 5 SUBSCRIBE
    Max-Forwards: 70
    Contact: <sip:[radio]@[local_ip]:[local_port]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Accept: application/pidf+xml
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>[user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200"/>
  <label id="notified"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Event:" regexp="^ presence$" check_it="true" assign_to="seen"/>
      <ereg search_in="hdr" header="Subscription-State:" regexp="^ active" check_it="true" assign_to="seen"/>
      <ereg search_in="body" regexp="status=.affiliated." assign_to="affiliated"/>
    </action>
  </recv>
  <send next="done" test="affiliated"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <nop next="notified"/>
  <label id="done"/>
  <nop/>
</scenario>
