import { isElementWrite, optionName, type Via } from '../../vectors/entry-points.js';

// Each call as PHP, given the source of its arguments. Reports and scripts both use these.

const SET = "['$set' => ['a' => 1]]";

export function writeText(via: Via, value: string, filter = '[]'): string {
  const option = `['${optionName(via)}' => ${value}]`;
  const calls: Partial<Record<Via, string>> = {
    function: `fromPHP(${value})`,
    document: `Document::fromPHP(${value})`,
    packedArray: `PackedArray::fromPHP(${value})`,
    insert: `$bulk->insert(${value})`,
    update: `$bulk->update(${filter}, ${value})`,
    updateFilter: `$bulk->update(${value}, ${SET})`,
    delete: `$bulk->delete(${value})`,
    query: `new Query(${value})`,
    command: `new Command(${value})`,
    arrayFilters: `$bulk->update(${filter}, ${SET}, ${option})`,
    updateHint: `$bulk->update(${filter}, ${SET}, ${option})`,
    writeLet: `new BulkWrite(${option})`,
    writeComment: `new BulkWrite(${option})`,
  };
  return calls[via] ?? `new Query(${filter}, ${option})`;
}

export function resaveText(via: Via, bson: string): string {
  return via === 'resave' ? `fromPHP(toPHP(${bson}))` : `Document::fromPHP(Document::fromBSON(${bson})->toPHP())`;
}

export function elementText(via: Via, raw: string, key: string): string {
  if (isElementWrite(via)) return via === 'offsetSet' ? `${raw}[${key}] = 2` : `unset(${raw}[${key}])`;
  const access = via.startsWith('offset') ? `[${key}]` : via.startsWith('property') ? `->{${key}}` : `->${via}(${key})`;
  return `${raw}${access}${via.endsWith('Or') ? " ?? 'absent'" : ''}`;
}
