import { existsSync } from 'node:fs';
import { portBugs, portPath, wirePortBugs } from '../soak/bugs.js';
import { needs } from './needs.js';

export { EIGHT_BUGS } from '../soak/bugs.js';

export const needsPort = () => needs(existsSync(portPath()), 'the port in ../shared/port');

export const port = (...bugs) => portBugs().implementationWith(bugs);
export const wirePort = (...bugs) => wirePortBugs().implementationWith(bugs);
