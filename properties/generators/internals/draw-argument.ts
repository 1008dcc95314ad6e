import { FIRST_INSTANT, LAST_INSTANT } from '../../../vectors/forms/instants.js';
import { BSON_CLASSES, ZONES, type ParameterName } from '../../../vectors/forms/parameters.js';
import { float, int, list, string, type Value } from '../../../vectors/value.js';
import { EDGES } from '../../fixed-cases/forms.js';
import type { Dice } from './dice.js';
import { drawInteger, drawScalar } from './draw-scalar.js';
import { drawString } from './draw-text.js';

const OFFSETS = { Z: 0, '+05:45': 345, '-08:00': -480, '+14:00': 840 };

const digits = (dice: Dice, most: number): string => dice.times(dice.int(0, most), () => dice.int(0, 9)).join('');
const several = (dice: Dice, draw: () => Value): Value => list(dice.times(dice.int(0, 20), draw));

/** Mostly near 1970, on either side. */
function drawInstant(dice: Dice): bigint {
  return dice.chance(0.8)
    ? dice.bigint(43)
    : FIRST_INSTANT + (BigInt(`0x${dice.hex(8)}`) % (LAST_INSTANT - FIRST_INSTANT));
}

function drawDateText(dice: Dice): Value {
  const [offset, minutes] = dice.pick(Object.entries(OFFSETS));
  const local = new Date(Number(drawInstant(dice)) + 60_000 * minutes).toISOString();
  return string(local.replace('T', ' ').replace('Z', digits(dice, 3) + offset));
}

function drawDecimalText(dice: Dice): Value {
  const part = (): string => dice.pick(['', '00']) + digits(dice, dice.pick([3, 20, 35])) + dice.pick(['', '000']);
  const exponent = `${dice.pick(['e', 'E'])}${dice.pick([0, 0, 6111, -6176]) + dice.int(-40, 40)}`;
  return string(dice.pick(['', '-', '+']) + part() + dice.pick(['', `.${part()}`]) + dice.pick(['', exponent]));
}

const DRAWS: Partial<Record<ParameterName, (dice: Dice) => Value>> = {
  int: (dice) => int(drawInteger(dice)),
  'small int': (dice) => int(dice.int(-9, 63)),
  subtype: (dice) => int(dice.int(0, 255)),
  text: (dice) => string(drawString(dice)),
  digits: (dice) => string(String(drawInteger(dice) * dice.pick([1n, 1n, 1n, 10n]))),
  'hex id': (dice) => string(dice.chance(0.5) ? dice.hex(12) : dice.hex(12).toUpperCase()),
  decimal: drawDecimalText,
  'date text': drawDateText,
  zone: (dice) => string(dice.pick(ZONES)),
  floats: (dice) => several(dice, () => float(dice.int(-1000, 1000) / 10)),
  ints: (dice) => several(dice, () => int(dice.int(-128, 127))),
  bits: (dice) => several(dice, () => int(dice.int(0, 1))),
  'BSON value'(dice) {
    for (;;) {
      const value = drawScalar(dice);
      if (BSON_CLASSES[value.kind]) return value;
    }
  },
  Int64: (dice) => ({ kind: 'int64', value: drawInteger(dice) }),
  ObjectId: (dice) => ({ kind: 'objectId', hex: dice.hex(12) }),
  Timestamp: (dice) => ({ kind: 'timestamp', value: BigInt(`0x${dice.hex(8)}`) }),
  UTCDateTime: (dice) => ({ kind: 'date', value: drawInstant(dice) }),
};

export function drawArgument(dice: Dice, parameter: ParameterName): Value {
  const draw = DRAWS[parameter];
  return draw && dice.chance(0.85) ? draw(dice) : dice.pick(EDGES[parameter]);
}
