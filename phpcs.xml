<?xml version="1.0"?>
<ruleset name="php-bson-conformance">
  <file>scripts</file>
  <file>properties</file>
  <file>docs</file>
  <arg name="extensions" value="php"/>
  <rule ref="PSR12"/>
  <rule ref="Generic.PHP.RequireStrictTypes"/>
</ruleset>
