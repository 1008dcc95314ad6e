import type { ClassTypes } from './class-types.js';
import {
  isA,
  methodOf,
  shortName,
  type DeclaredClass,
  type Lookup,
  type Method,
  type Signature,
} from './declarations.js';
import { guardedIn, readBody, type MethodBody } from './method-body.js';
import { nativeOf, type Member } from './php-type.js';
import type { SourceFiles } from './source-files.js';

/** `own` is an object of the class. A method that returns `other` is a query. */
export type Returned = 'nothing' | 'own' | 'other';

/** Says what the methods of a class do, with the helpers that they call. It reads their source, so it may be wrong. */
export class Methods {
  readonly #bodies = new Map<Signature, MethodBody>();

  constructor(
    private readonly declared: DeclaredClass,
    private readonly types: ClassTypes,
    private readonly files: SourceFiles,
    private readonly lookup: Lookup,
  ) {}

  bodyOf(method: Signature): MethodBody {
    const body =
      this.#bodies.get(method) ?? readBody(this.files.codeOf(method), method.name, shortName(this.declared.name));
    this.#bodies.set(method, body);
    return body;
  }

  /** Its own body first, and then those of the methods that it leads to. */
  bodiesOf(method: Signature): MethodBody[] {
    const { methods } = this.declared;
    const reached = new Set([method]);
    for (const each of reached) {
      const { calls, callsByName } = this.bodyOf(each);
      for (const other of methods)
        if (calls.includes(other.name) || (callsByName && !other.isPublic && !other.isPrescribed)) reached.add(other);
    }
    return [...reached].map((each) => this.bodyOf(each));
  }

  /** The properties that the class, a parent or a trait tests with `isset()`, `empty()` or `??`. */
  guardedProperties(): string[] {
    const ancestors = this.declared.ancestors.flatMap((name) => this.lookup(name) ?? []);
    return [this.declared, ...ancestors].flatMap((each) => guardedIn(this.files.codeOf(each)));
  }

  /** A method that only ever returns `$this` counts as returning nothing. */
  resultOf(method: Method, around: readonly Method[] = []): Returned {
    const type = this.types.ofResult(method);
    const isTyped = !type.some(({ kind }) => kind === 'unknown');
    if (type.every((member) => ['void', 'null'].includes(nativeOf(member)))) return 'nothing';
    // A null from `tryFrom()` is a refusal. One from `parent()` shows that it is a query.
    const objects = type.filter((member) => !method.isStatic || nativeOf(member) !== 'null');
    if (isTyped && !objects.every((member) => this.#isOwn(member))) return 'other';
    const results = this.bodyOf(method).returns.map((each): Returned => {
      if (typeof each === 'string') return each === 'this' ? 'nothing' : each;
      const called = methodOf(this.declared, each.call);
      return called && !around.includes(called) ? this.resultOf(called, [...around, method]) : 'other';
    });
    if (results.every((each) => each === 'nothing')) return isTyped && results.length === 0 ? 'own' : 'nothing';
    return isTyped || !results.includes('other') ? 'own' : 'other';
  }

  /** Every class can be iterated or printed, so an interface of PHP's own does not stand for this one. */
  #isOwn(member: Member): boolean {
    if (member.kind !== 'class') return false;
    const other = this.lookup(member.name);
    return !!other && other.doc.file !== '' && (isA(this.declared, other.name) || isA(other, this.declared.name));
  }
}
