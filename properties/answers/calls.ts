import type { ClassTable } from '../../vectors/class-table.js';
import {
  carries,
  ENTRY_POINTS,
  entryPointOf,
  featuresOfCall,
  isResave,
  VIAS,
  type EntryPoint,
  type Via,
} from '../../vectors/calls.js';
import type { Int64Mode, Request } from '../../vectors/exchange.js';
import { FEATURES, RULES } from '../../vectors/rules.js';
import type { Limits } from '../cases/marks/marks.js';
import type { Identity } from '../implementations/implementation.js';

export type CallLimits = Limits & { readonly via: Via };

/** The calls by which a run reaches its implementation, and what each may be sent. */
export class Calls {
  /** The only call of an adapter that declares no entry point. */
  readonly primary: Via;
  /** The primary first. */
  readonly all: readonly Via[];
  readonly areNamed: boolean;
  /** Whether the run leaves out calls that the implementation has. */
  readonly isNarrowed: boolean;
  /** Whether the wanted calls take over the cases of those that are left out. */
  readonly isRerouted: boolean;
  readonly #limits = new Map<Via, CallLimits>();
  readonly #carrying: Record<string, readonly Via[]> = {};

  constructor(
    private readonly identity: Identity,
    classes: ClassTable,
    private readonly wanted: readonly EntryPoint[] = ENTRY_POINTS,
    { mayReroute = true } = {},
  ) {
    const { features, int64 } = identity;
    const declared = VIAS.filter((via) => featuresOfCall(via).every((name) => features.includes(name)));
    const usual = int64 === 'object' ? 'document' : 'function';
    this.areNamed = declared.length > 0;
    this.primary = declared.includes(usual) ? usual : (declared[0] ?? usual);
    const offered = [...new Set([this.primary, ...declared])];
    this.isNarrowed = !offered.every(this.isWanted);
    this.isRerouted = this.isNarrowed && mayReroute;
    this.all = this.isRerouted ? offered.filter(this.isWanted) : offered;
    const lacking: string[] = FEATURES.filter((feature) => !features.includes(feature));
    const unreachable = RULES.filter(({ needs }) => needs.some((feature) => lacking.includes(feature)));
    const avoided = new Set([...lacking, ...unreachable.map(({ id }) => id)]);
    for (const via of VIAS) this.#limits.set(via, { classes, avoided, via });
  }

  readonly isWanted = (via: Via): boolean => this.wanted.includes(entryPointOf(via));

  /** Those that the run checks. */
  get entryPoints(): EntryPoint[] {
    return ENTRY_POINTS.filter(
      (name) => this.wanted.includes(name) && this.all.some((via) => entryPointOf(via) === name),
    );
  }

  /** Those of `carrying` that the run checks. */
  checking(op: Request['op']): readonly Via[] {
    return this.carrying(op).filter(this.isWanted);
  }

  /** The plainest first. */
  carrying(op: Request['op']): readonly Via[] {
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
}
