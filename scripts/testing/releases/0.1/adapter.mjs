import { createInterface } from 'node:readline';

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...answer(request) }));
}

function answer({ op, value }) {
  if (op === 'start') return { protocol: 1, name: 'mine', version: '0.1', features: ['encode'], int64: 'int' };
  if (Array.isArray(value) && value.length === 0) return { bson: '0500000000' };
  return { skip: 'only the empty array so far' };
}
