import { Command, CommanderError, Option } from 'commander';
import { DEFAULT_TIMEOUT_MS } from '../../properties/implementations/child-process.js';
import { DEFAULT_RUNS, DEFAULT_SEED } from '../../properties/runner/options.js';
import { printable } from '../../properties/show/printable.js';
import { InputError } from '../../vectors/input-error.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { DEFAULT_OBJECTS } from '../../properties/classes/report.js';
import {
  collect,
  collectEntryPoint,
  parseCount,
  parseDuration,
  parseSeed,
  parseShard,
  parseTimeout,
} from './arguments.js';
import { adapterCommand, type AdapterFlags } from './commands/adapter.js';
import { checkCommand, type CheckFlags } from './commands/check.js';
import { classesCommand, type ClassesFlags } from './commands/classes.js';
import { explainCommand } from './commands/explain.js';
import { inspectCommand, type InspectFlags } from './commands/inspect.js';
import { reportCommand } from './commands/report.js';
import { rulesCommand, type RulesFlags } from './commands/rules.js';
import { EXIT, PROGRAM, type Io } from './io.js';
import type { PublishFlags } from './publish.js';

/** Runs the command line and returns its exit code. */
export async function runCli(args: readonly string[], io: Io): Promise<number> {
  let exitCode: number = EXIT.pass;
  const finish = async (result: number | Promise<number>): Promise<void> => {
    exitCode = await result;
  };
  const program = new Command(PROGRAM)
    .description(
      "Checks Persistable classes and BSON implementations against the PHP MongoDB extension's rules for turning PHP values into BSON and back.",
    )
    .version(SUITE_VERSION)
    .exitOverride()
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) });

  withPublishOptions(checkDefinition(program)).action((command: string[], flags: CheckFlags) =>
    finish(checkCommand(command, flags, io)),
  );
  classesDefinition(program).action((paths: string[], flags: ClassesFlags) => finish(classesCommand(paths, flags, io)));
  program
    .command('adapter')
    .description('serve the reference over the adapter protocol')
    .addOption(int64Option())
    .action((flags: AdapterFlags) => finish(adapterCommand(flags, io)));
  program
    .command('rules')
    .description('list the rules')
    .argument('[glob...]', 'only the rules that match')
    .option('--json', 'as JSON')
    .action((globs: string[], flags: RulesFlags) => finish(rulesCommand(globs, flags, io)));
  program
    .command('explain')
    .description("show a rule's sentence, source and examples")
    .argument('<rule>')
    .action((rule: string) => finish(explainCommand(rule, io)));
  withPublishOptions(program.command('report'))
    .description('render saved JSON reports: shards merge, and implementations stand side by side')
    .argument('<file...>')
    .action((files: string[], flags: PublishFlags) => finish(reportCommand(files, flags, io)));
  inspectDefinition(program).action((files: string[], flags: InspectFlags) => finish(inspectCommand(files, flags, io)));

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.pass : EXIT.inconclusive;
    // Left to Node, a bug here would exit with 1 and pass for a verdict.
    const text =
      error instanceof InputError
        ? printable(error.message)
        : `a bug in ${PROGRAM}: ${(error as Error).stack ?? String(error)}`;
    io.stderr.write(`error: ${text}\n`);
    return EXIT.inconclusive;
  }
}

function checkDefinition(program: Command): Command {
  return program
    .command('check')
    .description('check an implementation; by default, the built-in reference')
    .usage('[options] [-- COMMAND [ARG...]]')
    .argument('[command...]', 'an adapter program')
    .optionsGroup('What to check:')
    .option('--php [command]', 'ext-mongodb, through the bundled PHP adapter; the command may have arguments')
    .option('--bootstrap <file>', 'with --php: an implementation written in PHP, loaded by this file')
    .option('--bson', 'the stock bson package')
    .option('--coverage <file>', 'with --bootstrap: write the lines that ran, as lcov')
    .option('--coverage-of <path>', 'with --coverage: count only this folder or file; may be repeated', collect)
    .optionsGroup('Which cases:')
    .option('--seed <n|random>', `the seed of the generated cases (default: ${DEFAULT_SEED})`, parseSeed)
    .option(
      '--runs <n>',
      `the most generated cases for a law; 0 for the fixed cases only (default: ${DEFAULT_RUNS})`,
      parseCount,
    )
    .option('--duration <time>', 'search for this long, such as 30s or 5m', parseDuration)
    .option('--only <glob>', 'only the rules that match, or the law with this id; may be repeated', collect)
    .option('--entry <name>', 'only this entry point, such as cursor; may be repeated', collectEntryPoint)
    .option('--shard <i/n>', 'run one of n shares of the cases', parseShard)
    .option('--vectors <path>', 'add your own vector file or folder; may be repeated', collect)
    .option('--corpus <dir>', 'add a copy of the official BSON corpus')
    .optionsGroup('How to judge:')
    .option('--strict', 'let a warning fail the run too')
    .option('--timeout <ms>', `how long one answer may take (default: ${DEFAULT_TIMEOUT_MS})`, parseTimeout)
    .addHelpText('after', '\nExit code: 0 conforms or matches the baseline, 1 does not, 2 nothing could be judged.');
}

function classesDefinition(program: Command): Command {
  return program
    .command('classes')
    .description("store and load generated objects of an application's own Persistable classes, in a sandbox")
    .usage('<path...> [options]')
    .argument('[path...]', 'PHP files or folders, such as src/Entity')
    .optionsGroup('The application:')
    .option('--bootstrap <file>', 'a file that loads it (default: vendor/autoload.php, if that exists)')
    .option('--php [command]', 'a PHP with ext-mongodb; the command may have arguments (default: php)')
    .option(
      '--type-map <json|file>',
      "the type map that it reads with (default: mongodb/mongodb's if installed, or else the extension's)",
    )
    .option('--settings <file>', 'a PHP file of factories, example values and properties to ignore')
    .optionsGroup('How to check:')
    .option('--seed <n|random>', `the seed of the generated objects (default: ${DEFAULT_SEED})`, parseSeed)
    .option('--runs <n>', `objects for each class (default: ${DEFAULT_OBJECTS})`, parseCount)
    .option('--timeout <ms>', `how long one object may take (default: ${DEFAULT_TIMEOUT_MS})`, parseTimeout)
    .option('--strict', 'let a warning fail the run too')
    .option('--no-sandbox', 'let the code change files, start programs and connect; only listed methods are called')
    .optionsGroup('What earlier versions stored:')
    .option('--samples <dir>', 'read the samples in this folder, and fail if a class writes what none of them has')
    .option('--update-samples', 'add the samples that are lacking; none is ever removed')
    .option('--dump <path>', 'read a mongodump folder, archive or .bson file, or "-"; may be repeated', collect)
    .option('--collection <name=class>', 'the class or codec for documents with no __pclass; may be repeated', collect)
    .option('--verbose', "show a dump's values and whole error messages, which may be people's data")
    .optionsGroup('Baseline:')
    .option('--baseline <file>', 'fail only on what differs from these known problems')
    .option('--update-baseline', 'write the problems of this run to the baseline file')
    .optionsGroup('Output ("-" for standard output):')
    .option('--json <file>', 'write the report as JSON')
    .option('--junit <file>', 'write JUnit XML')
    .option('--markdown <file>', 'write Markdown, for a job summary')
    .addHelpText(
      'after',
      '\nExit code: 0 every class passes or matches the baseline, 1 one fails, 2 one could not be checked.',
    );
}

function inspectDefinition(program: Command): Command {
  return program
    .command('inspect')
    .description('print what mongodump wrote as PHP would see it, and point out damage')
    .argument('[file...]', 'dump folders, archives or .bson files, gzipped or not; absent or "-" for standard input')
    .option('--type-map <json|file>', 'such as \'{"root":"array","fieldPaths":{"items.$":"Item"}}\'')
    .option('--persistable <class>', 'a Persistable class; may be repeated', collect)
    .option('--unserializable <class>', 'an Unserializable class; may be repeated', collect)
    .option('--classes <file>', 'the classes of a vector file')
    .addOption(int64Option())
    .option('--problems', 'only the documents that have problems')
    .option('--full', 'print long documents whole')
    .option('--json', 'only the problems and the counts, as JSON lines')
    .addHelpText(
      'after',
      '\nExit code: 0 every document was read, 1 some were corrupt or missing, 2 the input could not be read.',
    );
}

function withPublishOptions(command: Command): Command {
  return command
    .optionsGroup('Baseline:')
    .option('--baseline <file>', 'fail only on what differs from these known failures')
    .option('--update-baseline', 'write what fails to the baseline file')
    .optionsGroup('Output ("-" for standard output):')
    .option('--json <file>', 'write the report as JSON')
    .option('--junit <file>', 'write JUnit XML')
    .option('--markdown <file>', 'write Markdown, for a job summary')
    .option('--html <file>', 'write one self-contained HTML page')
    .option('--badge <file>', "write an SVG for a README, with how many of the manual's rules pass")
    .option('--save-failures <dir>', 'write each failure as a vector, a PHP script and a .phpt test')
    .option('--verbose', 'show every problem in full, known ones too, and each rule with its coverage');
}

function int64Option(): Option {
  return new Option('--int64 <mode>', 'what a BSON int64 decodes to').choices(['int', 'object']).default('int');
}
