import { declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin';

const MAKES_ERROR = /^(error|corrupt|unexpectedValue|refuseForeignWriter|guardAgainst|\w+Exception)$/;

// The protocol judges an exception's class and only shows its message, so no rule can tell two wordings apart.
export const strykerPlugins = [
  declareValuePlugin(PluginKind.Ignore, 'messages', {
    shouldIgnore(path) {
      const callee = path.parent.callee?.property ?? path.parent.callee;
      const isText = path.isStringLiteral() || path.isTemplateLiteral();
      const buildsMessage = path.isFunctionDeclaration() && path.node.id.name === 'unexpectedValue';
      const isWording = buildsMessage || (isText && MAKES_ERROR.test(callee?.name ?? ''));
      return isWording ? 'The wording of a message is not judged.' : undefined;
    },
  }),
];
