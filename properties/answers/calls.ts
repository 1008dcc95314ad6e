import type { ClassTable } from '../../vectors/class-table.js';
import {
  carries,
  ENTRY_POINTS,
  entryPointOf,
  featureOf,
  isResave,
  VIAS,
  type EntryPoint,
  type Via,
} from '../../vectors/entry-points.js';
import type { Int64Mode } from '../../vectors/exchange.js';
import { FEATURES, RULES } from '../../vectors/rules.js';
import type { Limits } from '../cases/marks/marks.js';
import type { Identity } from '../implementations/implementation.js';

export type CallLimits = Limits & { readonly via: Via };

/** The calls by which a run reaches its implementation, and what each may be sent. */
export class Calls {
  /** The only call of an adapter that declares no entry point. */
  readonly primary: Via;
  /** The primary first, if it is wanted. */
  readonly all: readonly Via[];
  readonly areNamed: boolean;
  /** Whether the run leaves out calls that the implementation has. */
  readonly isNarrowed: boolean;
  readonly #limits = new Map<Via, CallLimits>();
  readonly #carrying: Record<string, readonly Via[]> = {};
  readonly #avoided: Set<string>;

  constructor(
    private readonly identity: Identity,
    classes: ClassTable,
    wanted: readonly EntryPoint[] = ENTRY_POINTS,
  ) {
    const { features, int64 } = identity;
    const declared = VIAS.filter((via) =>
      [entryPointOf(via), featureOf(via)].every((name) => !name || features.includes(name)),
    );
    const usual = int64 === 'object' ? 'document' : 'function';
    this.areNamed = declared.length > 0;
    this.primary = declared.includes(usual) ? usual : (declared[0] ?? usual);
    this.all = [...new Set([this.primary, ...declared])].filter((via) => wanted.includes(entryPointOf(via)));
    this.isNarrowed = this.all.length < new Set([this.primary, ...declared]).size;
    const lacking: string[] = FEATURES.filter((feature) => !features.includes(feature));
    const unreachable = RULES.filter(({ needs }) => needs.some((feature) => lacking.includes(feature)));
    const avoided = (this.#avoided = new Set([...lacking, ...unreachable.map(({ id }) => id)]));
    for (const via of VIAS) this.#limits.set(via, { classes, avoided, via });
  }

  get entryPoints(): EntryPoint[] {
    return ENTRY_POINTS.filter((name) => this.all.some((via) => entryPointOf(via) === name));
  }

  /** The plainest first. */
  carrying(op: string): readonly Via[] {
    const hasDirection = (via: Via): boolean => {
      const only = this.identity.onlyAt?.[entryPointOf(via)];
      return !only || (only === op && !isResave(via));
    };
    return (this.#carrying[op] ??= this.all.filter((via) => carries(via, op) && hasDirection(via)));
  }

  limitsOf(via: Via): CallLimits {
    return this.#limits.get(via) as CallLimits;
  }

  int64Of(via: Via): Int64Mode {
    return this.identity.int64At?.[entryPointOf(via)] ?? this.identity.int64;
  }

  /** From now on, no case that holds this rule is sent. */
  avoid(rule: string): void {
    this.#avoided.add(rule);
  }
}
