import { readStoredFile } from '../../vectors/files/schema.js';
import type { Report } from '../report/report.js';
import { toFormat2, type ReportOfFormat1 } from './steps/report.js';

/** Reads a file of any format, and gives it in the newest. */
export function loadReport(path: string): Report {
  const stored = readStoredFile(path, 'report') as Report | ReportOfFormat1;
  return stored.format === 1 ? toFormat2(stored as ReportOfFormat1) : (stored as Report);
}
