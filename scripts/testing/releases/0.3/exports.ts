// The names that 0.3 added. Linking fails on a missing value, and compiling on a missing type.
export { RuntimeException } from 'php-bson-conformance';
export { type DriverValue, type Bridged, type Decoded, type StdClassOf } from 'php-bson-conformance/mongodb';
