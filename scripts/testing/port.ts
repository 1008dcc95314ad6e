import { existsSync } from 'node:fs';
import { packagePath } from '../../vectors/package-files.js';
import { portBugs } from '../maintain/soak/many-bugs.js';
import { needs } from './needs.js';

export const needsPort = () =>
  needs(existsSync(packagePath('..', 'shared', 'port', 'port.py')), 'the port in ../shared/port');

export const port = (...bugs) => portBugs().implementationWith(bugs);
