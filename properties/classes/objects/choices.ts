import type { Application } from '../application.js';
import { Unusable } from '../unusable.js';
import { hasHooks, isA } from '../source/declarations.js';
import type { PhpClass } from '../source/php-class.js';
import type { Member, PhpType } from '../source/php-type.js';
import { listed, type Pool } from './pool.js';
import { DATE_IN_MIXED, datesOf, MIXED, poolOf } from './pools.js';
import { literal } from './recipe.js';

/** What a type's alternative comes down to. */
export type Choice = Pool | PhpClass | Unusable | Extract<Member, { kind: 'list' | 'map' | 'shape' }>;

export async function choicesOf(type: PhpType, application: Application): Promise<Choice[]> {
  const choices: Choice[] = [];
  for (const member of type) choices.push(...(await choicesOfMember(member, application)));
  return choices;
}

async function choicesOfMember(member: Member, application: Application): Promise<Choice[]> {
  const hasFactory = member.kind === 'class' && application.known(member.name)?.declared.settings.factory;
  const pool = hasFactory ? undefined : poolOf(member);
  if (pool) return [pool];
  if (member.kind === 'mixed') return [...(await choicesOf(MIXED, application)), listed([DATE_IN_MIXED])];
  if (member.kind === 'other') return [new Unusable(`No value can be made for ${member.text}.`)];
  if (member.kind !== 'class' && member.kind !== 'class-string') return [member as Choice];
  const found = await (member.kind === 'class'
    ? application.find(member.name, member.arguments)
    : application.find(member.of));
  if (found instanceof Unusable) return [found];
  const { isAbstract, settings } = found.declared;
  const classes = settings.factory
    ? [found]
    : [...(isAbstract ? [] : [found]), ...(await application.subclassesOf(found))];
  if (member.kind === 'class-string')
    return [listed((classes.length > 0 ? classes : [found]).map(({ name }) => literal(`\\${name}::class`, 'string')))];
  return classes.length > 0
    ? classes.map(choiceOfClass)
    : [new Unusable(`None of the given files has a concrete ${found.name}.`)];
}

function choiceOfClass(phpClass: PhpClass): Choice {
  const { name, declared } = phpClass;
  if (declared.settings.factory) return phpClass;
  if (declared.cases) return listed(declared.cases.map((each) => literal(`\\${name}::${each}`, 'enum')));
  return isA(declared, 'DateTimeInterface') && !hasHooks(declared) ? datesOf(name) : phpClass;
}

/** As code. PHP would turn a numeric string into an int, and an insert refuses an empty key. */
export async function keysOf(type: PhpType, application: Application): Promise<string[]> {
  const pools = (await choicesOf(type, application)).filter((choice) => 'specimens' in choice);
  return pools.flatMap(({ specimens }) =>
    specimens.slice(0, specimens[0]?.native === 'int' ? 3 : 2).map(({ code }) => code),
  );
}
