import type { EmbedOptions, MessageFields } from '@mailinlay/core';
import { type Command, InvalidArgumentError, Option } from 'commander';

interface HeaderFlag {
  readonly key: string;
  readonly value: string;
}

/** The flags that say how a message is made. */
export interface MessageFlags
  extends Pick<EmbedOptions, 'mode' | 'onError' | 'baseUrl' | 'maxImageWidth'>,
    Pick<MessageFields, 'subject' | 'layout' | 'contentLocation'> {
  readonly entry?: string;
  readonly from?: string;
  readonly to?: string[];
  readonly cc?: string[];
  readonly bcc?: string[];
  readonly header?: HeaderFlag[];
  readonly attach?: string[];
  readonly text?: string | false;
  readonly baseDir?: string[];
  readonly remote: boolean;
  readonly privateHost?: string[];
  readonly optimize?: boolean;
  readonly inlineCss?: boolean;
  /** In bytes. */
  readonly budget?: number;
  readonly json?: boolean;
  readonly output?: string;
}

export const layoutFlag = new Option('--layout <layout>', 'the outer container (default: related)').choices([
  'related',
  'alternative',
]);
export const smtpFlag = new Option(
  '--smtp <url>',
  'such as smtps://user:password@host:465 (default: $SMTP_URL)',
);

export const repeatable = (value: string, earlier: string[] = []) => [...earlier, value];

function header(text: string, earlier: HeaderFlag[] = []): HeaderFlag[] {
  const colon = text.indexOf(':');
  if (colon < 1) throw new InvalidArgumentError('Write it as "Name: value".');
  return [...earlier, { key: text.slice(0, colon).trim(), value: text.slice(colon + 1).trim() }];
}

function pixels(text: string): number {
  if (/^[1-9]\d*(?:px)?$/.test(text)) return Number.parseInt(text, 10);
  throw new InvalidArgumentError('Give a number of pixels, such as 600.');
}

/** A KB is 1,024 bytes, as in the sizes that the command prints. */
function bytes(text: string): number {
  const [, number, prefix = ''] = /^(\d+|\d*\.\d+) ?(?:([KMG])I?)?B?$/.exec(text.toUpperCase()) ?? [];
  if (number === undefined) throw new InvalidArgumentError('Give a size, such as 500KB or 2MB.');
  return Math.floor(Number(number) * 1024 ** ['', 'K', 'M', 'G'].indexOf(prefix));
}

export function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a number up to 65535, or 0 for any free port.');
}

export function withMessageFlags(command: Command): Command {
  return command
    .option('--entry <file>', 'which email of a zip or folder, if it has several')
    .option('--from <address>', 'the sender; with none, the message is a draft')
    .option('--to <addresses>', 'recipients (repeatable)', repeatable)
    .option('--cc <addresses>', 'copies (repeatable)', repeatable)
    .option('--bcc <addresses>', 'blind copies, for send (repeatable)', repeatable)
    .option('--subject <text>', "default: the message's own, or the <title>")
    .option('--header <header>', '"Name: value" (repeatable)', header)
    .option('--attach <file>', 'an ordinary attachment (repeatable)', repeatable)
    .option('--text <file-or-text>', 'the text part (default: made from the HTML)')
    .option('--no-text', 'write no text part')
    .option(
      '--base-dir <folder>',
      'where files may come from (repeatable; default: the folder of an HTML or MJML file)',
      repeatable,
    )
    .option('--base-url <url>', 'the base for relative references that are not files')
    .addOption(
      new Option('--mode <mode>', 'what is embedded (default: compatible)').choices([
        'compatible',
        'self-contained',
        'all',
      ]),
    )
    .addOption(layoutFlag)
    .option('--content-location', 'add Content-Location to downloaded parts')
    .addOption(
      new Option('--on-error <policy>', 'default: throw for local, keep for remote').choices([
        'throw',
        'keep',
        'remove',
      ]),
    )
    .option('--no-remote', 'download nothing that the HTML refers to')
    .option('--private-host <host>', 'a name or name:port that may be private (repeatable)', repeatable)
    .option('--optimize', 'convert and shrink images (needs sharp)')
    .option('--inline-css', 'move CSS into style attributes (needs juice)')
    .option('--max-image-width <pixels>', 'fit an image with no stated width to this', pixels)
    .option(
      '--budget <size>',
      'such as 2MB: the heaviest hosted images stay links until the rest fit',
      bytes,
    );
}
