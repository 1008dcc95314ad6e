import { writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { loadClasses } from 'php-bson-conformance/classes';

writeFileSync(
  'Tag.php',
  `<?php final class Tag implements MongoDB\\BSON\\Persistable {
    public function __construct(private string $name) {}
    public function bsonSerialize(): array { return ['name' => $this->name]; }
    public function bsonUnserialize(array $data): void { $this->name = $data['name']; }
  }`,
);

const classes = await loadClasses({ paths: ['Tag.php'] });
try {
  const objects = (await classes.arbitrary('Tag')).filter(({ php, variable }) => php.includes(variable));
  await fc.assert(await classes.property('Tag', { typeMap: {}, objects }), { seed: 1 });
} finally {
  await classes.stop();
}
