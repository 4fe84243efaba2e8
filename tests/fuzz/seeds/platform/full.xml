<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "simgrid.dtd">
<platform version="4.1">
<config><prop id="network/loopback-lat" value="1us"/></config>
<zone id="z" routing="Full">
<prop id="k" value="v"/>
<include file="part.xml"/>
<host id="a" speed="1Gf,2Gf" pstate="1" core="2" speed_file="profile"><disk id="d" read_bw="1MBps" write_bw="2MBps"/></host>
<host id="b" speed="1Gf" state_file="profile"><prop id="k" value="v"/></host>
<router id="r"/>
<link id="l" bandwidth="1GBps" latency="1us" sharing_policy="SPLITDUPLEX" bandwidth_file="profile"/>
<link id="m" bandwidth="10Mbps" sharing_policy="FATPIPE"/>
<trace id="t" periodicity="4">0 1
2 0</trace>
<trace_connect kind="LINK_AVAIL" trace="t" element="m"/>
<route src="a" dst="b" symmetrical="NO"><link_ctn id="l" direction="UP"/><link_ctn id="m"/></route>
<bypassRoute src="b" dst="a"><link_ctn id="m"/></bypassRoute>
</zone>
</platform>
