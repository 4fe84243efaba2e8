<?xml version="1.0"?>
<platform version="4.1">
  <actor host="boss" function="master">
    <argument value="30"/> <!-- tasks -->
  </actor>
  <actor host="steady" function="worker" on_failure="RESTART"/>
  <actor host="slow" function="worker" on_failure="RESTART"/>
  <actor host="flaky" function="worker" on_failure="RESTART"/>
  <actor host="doomed" function="worker" on_failure="RESTART"/>
  <actor host="remote" function="worker" on_failure="RESTART"/>
</platform>
