<?xml version="1.0"?>
<ruleset name="php-bson-conformance">
  <file>scripts</file>
  <file>properties</file>
  <file>docs</file>
  <arg name="extensions" value="php"/>
  <rule ref="PSR12"/>
  <!-- A bootstrap file loads code and defines functions: that is its job. -->
  <rule ref="PSR1.Files.SideEffects">
    <exclude-pattern>docs/example/bootstrap.php</exclude-pattern>
  </rule>
  <!-- PHP dictates the names of a stream wrapper's methods. -->
  <rule ref="PSR1.Methods.CamelCapsMethodName">
    <exclude-pattern>properties/classes/php/sandbox/ReadOnlyStream.php</exclude-pattern>
  </rule>
  <rule ref="Generic.PHP.RequireStrictTypes"/>
</ruleset>
