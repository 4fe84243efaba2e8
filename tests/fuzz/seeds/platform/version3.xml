<platform version="3">
<AS id="z" routing="Full">
<cluster id="c" prefix="c" suffix="" radical="1-4" power="1e9" bw="1e8" lat="1e-5" sharing_policy="FULLDUPLEX" availability_file="profile"/>
</AS>
</platform>
