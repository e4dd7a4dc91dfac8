<?xml version="1.0" encoding="UTF-8"?>
<!-- Another vendor's participating function affiliates its user to a group of ours, or activates an alias of ours. -->
<scenario name="vendor-publish">
  <send><![CDATA[
    PUBLISH [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <[asserted]>;tag=vendor
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    Max-Forwards: 70
    Event: presence
    Expires: 4294967295
    P-Asserted-Identity: <[asserted]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: multipart/mixed;boundary=vendor
    Content-Length: [len]

    --vendor
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <v:mcpttinfo xmlns:v="urn:3gpp:ns:mcpttInfo:1.0" xmlns:x="urn:example:vendor"><v:mcptt-Params>[params]
    <v:anyExt><v:functional-alias-URI type="Normal"><v:mcpttURI>sip:duty@[domain]</v:mcpttURI></v:functional-alias-URI>
    <x:build x:kind="beta">7</x:build></v:anyExt></v:mcptt-Params></v:mcpttinfo>
    --vendor
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:v="[namespace]" entity="[entity]">
    <tuple id="[user]"><status><v:[element] [attribute]="[holder]"/></status></tuple>
    <v:[pid_element]>vendor-1</v:[pid_element]></presence>
    --vendor--
  ]]></send>
  <recv response="200"/>
  <send><![CDATA[
    SUBSCRIBE [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    From: <[asserted]>;tag=vendor
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    Max-Forwards: 70
    Contact: <sip:session@[local_ip]:[local_port]>
    Event: presence
    Expires: 4294967295
    P-Asserted-Identity: <[asserted]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: multipart/mixed;boundary=vendor
    Content-Length: [len]

    --vendor
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <v:mcpttinfo xmlns:v="urn:3gpp:ns:mcpttInfo:1.0" xmlns:x="urn:example:vendor"><v:mcptt-Params>[params]
    <v:anyExt><v:functional-alias-URI type="Normal"><v:mcpttURI>sip:duty@[domain]</v:mcpttURI></v:functional-alias-URI>
    <x:build x:kind="beta">7</x:build></v:anyExt></v:mcptt-Params></v:mcpttinfo>
    --vendor
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"><filter id="1"><what>
    <include>[include]</include></what></filter></filter-set>
    --vendor--
  ]]></send>
  <recv response="200"/>
  <recv request="NOTIFY"/>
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
