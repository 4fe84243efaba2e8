<?xml version="1.0"?>
<!-- Three unequal hosts on one shared link. -->
<platform version="4.1">
  <zone id="lab" routing="Full">
    <host id="fast" speed="4Gf"/>
    <host id="middle" speed="2.5Gf"/>
    <host id="slow" speed="1Gf"/>
    <link id="bus" bandwidth="100MBps" latency="100us"/>
    <route src="fast" dst="middle"><link_ctn id="bus"/></route>
    <route src="fast" dst="slow"><link_ctn id="bus"/></route>
    <route src="middle" dst="slow"><link_ctn id="bus"/></route>
  </zone>
</platform>
