<?xml version="1.0" encoding="UTF-8"?>
<!-- A radio subscribes, asks for one group, and waits to hear that it has got it. -->
<scenario name="sign-on">
  <nop><action><assignstr assign_to="side" value="a"/></action></nop>
  <send retrans="500">@subscribe@</send>
  <recv response="200"/>
  <recv request="NOTIFY"/>
  <send>@ok@</send>
  <send retrans="500" start_rtd="1">@publish@</send>
  <recv response="200"/>
  <label id="listening"/>
  <recv request="NOTIFY">
    <action><ereg regexp="status=.affiliated" search_in="body" assign_to="affiliated"/></action>
  </recv>
  <send test="affiliated" next="signed-on">@ok@</send>
  <nop next="listening"/>
  <label id="signed-on"/>
  <nop rtd="1"/>
</scenario>
