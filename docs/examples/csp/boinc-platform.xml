<?xml version="1.0"?>
<!-- A volunteer's computer, on which 3.6e12 flops take an hour, and two hosts for servers. -->
<platform version="4.1">
  <zone id="internet" routing="Full">
    <host id="home" speed="1Gf"/>
    <host id="campus" speed="10Gf"/>
    <host id="cellar" speed="10Gf"/>
    <link id="line" bandwidth="10Mbps" latency="20ms"/>
    <route src="home" dst="campus"><link_ctn id="line"/></route>
    <route src="home" dst="cellar"><link_ctn id="line"/></route>
    <!-- Off on the ninth day of every ten. -->
    <trace id="repairs" periodicity="864000">
      691200 0
      777600 1
    </trace>
    <trace_connect kind="HOST_AVAIL" trace="repairs" element="cellar"/>
  </zone>
</platform>
