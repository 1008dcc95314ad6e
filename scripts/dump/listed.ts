import type { DumpFinding, Kind } from './findings.js';

const MAX_OF_A_KIND = 1000;
const MAX_CHARACTERS_OF_PATHS = 100_000;

interface OfAKind {
  listed: number;
  characters: number;
  last?: { count?: number };
}

/** The findings of one document, in bounded memory. The last of a kind also stands for those that are not given. */
export class Listed {
  readonly findings: (DumpFinding & { count?: number })[] = [];
  readonly #kinds = new Map<Kind, OfAKind>();

  add(finding: DumpFinding): void {
    const ofKind = this.#kinds.get(finding.kind) ?? { listed: 0, characters: 0 };
    this.#kinds.set(finding.kind, ofKind);
    if (ofKind.last && (ofKind.listed >= MAX_OF_A_KIND || ofKind.characters >= MAX_CHARACTERS_OF_PATHS)) {
      ofKind.last.count = (ofKind.last.count ?? 1) + 1;
      return;
    }
    ofKind.listed++;
    for (const key of finding.path) ofKind.characters += key.length;
    this.findings.push({ ...finding });
    ofKind.last = this.findings.at(-1);
  }

  has(kind: Kind): boolean {
    return this.#kinds.has(kind);
  }
}
