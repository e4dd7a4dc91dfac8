<?xml version="1.0" encoding="UTF-8"?>
<!-- Another vendor's controlling function owns a group or an alias. Its two calls are our PUBLISH and our SUBSCRIBE. -->
<scenario name="vendor-owner">
  <Global variables="published,pid,holder"/>
  <recv request="SUBSCRIBE" optional="true" next="subscribe">
    <action>
      <ereg search_in="hdr" header="From:" regexp=".*" check_it="true" assign_to="watcher"/>
      <ereg search_in="hdr" header="Contact:" regexp="sip:[!-;=?-~]+" check_it="true" assign_to="contact"/>
    </action>
  </recv>
  <recv request="PUBLISH">
    <action>
      <ereg search_in="body" regexp="p-id[-fa]*.([-_0-9A-Za-z]+)" check_it="true" assign_to="published,pid"/>
      <ereg search_in="body" regexp=" (client|user)=.[^ /]*" check_it="true" assign_to="holder"/>
    </action>
  </recv>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=vendor
    [last_Call-ID:]
    [last_CSeq:]
    Expires: 4294967295
    SIP-ETag: vendor-1
    Content-Length: 0

  ]]></send>
  <label id="subscribe"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=vendor
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:session@[local_ip]:[local_port]>
    Expires: 4294967295
    Content-Length: 0

  ]]></send>
  <label id="wait"/>
  <pause milliseconds="10" test="published" next="notify"/>
  <nop next="wait"/>
  <label id="notify"/>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <[entity]>;tag=vendor
    To:[$watcher]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    Max-Forwards: 70
    Contact: <sip:session@[local_ip]:[local_port]>
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:v="[namespace]" entity="[entity]">
    <tuple id="[user]"><status><v:[element] [$holder] expires="2160-01-01T00:00:00Z"/></status></tuple>
    <v:[pid_element]>[$pid]</v:[pid_element]></presence>
  ]]></send>
  <recv response="200"/>
  <label id="end"/>
</scenario>
