<platform version="2">
<host id="a" power="1e9" availability="0.5" state="ON"/><host id="b" power="1e9" availability_file="profile"/>
<link id="l" bandwidth="1e8" latency="1e-4"/>
<route src="a" dst="b"><link:ctn id="l"/></route>
<route src="b" dst="a"><link:ctn id="l"/></route>
</platform>
