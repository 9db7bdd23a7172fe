<?xml version="1.0" encoding="UTF-8"?>
<!-- After an edit, 'anetd check' validates this file and SIGHUP makes a running node read it.
     'anetd modules' lists the modules and their args. -->
<ANet access="rw">
  <ClientConnection module="local" args="--allow-save"/>
  <BandwidthManager module="meter"/>
  <ClusterGroup name="default" module="bridge">
    <ClusterRef name="main"/>
  </ClusterGroup>
  <CoreModules>
    <CoreModule module="query"/>
    <CoreModule module="static"/>
    <CoreModule module="twdt"/>
  </CoreModules>
  <Cluster name="main">
    <HandshakeProtocol module="mesh" minConnections="4" maxConnections="32"/>
  </Cluster>
</ANet>
