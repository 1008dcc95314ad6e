import { existsSync } from 'node:fs';
import { packagePath } from '../../vectors/package-files.js';
import { portBugs, wirePortBugs } from '../maintain/soak/many-bugs.js';
import { needs } from './needs.js';

export const needsPort = () =>
  needs(existsSync(packagePath('..', 'shared', 'port', 'port.py')), 'the port in ../shared/port');

export const port = (...bugs) => portBugs().implementationWith(bugs);
export const wirePort = (...bugs) => wirePortBugs().implementationWith(bugs);

export const EIGHT_BUGS =
  'props-cache,path-joined,class-lstrip,string-len-chars,int64-low-signed,wildcard-third,packed-by-ends,utf8-surrogates';
