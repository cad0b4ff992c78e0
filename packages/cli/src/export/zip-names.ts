// A name is kept as its bytes, one in each character, since a zip need not say how they are to be read.

import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { type Entry, getFileNameLowLevel } from 'yauzl';

export const LONGEST_PATH = 1024;
/** Windows, which is what writes code pages, has no longer names. */
const LONGEST_GUESSED = 512;
const NOT_ASCII = /[\x80-\xff]/g;

/** Bytes 128 to 255 in the code pages of DOS that `TextDecoder` lacks. */
const DOS_PAGES = [
  // 437: United States
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  // 850: Western Europe and Latin America
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
  // 852: Central Europe
  'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0',
  // 857: Turkish
  'ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\ufffdÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\ufffd×ÚÛÙìÿ¯´\u00ad±\ufffd¾¶§÷¸°¨·¹³²■\u00a0',
  // 775: Baltic
  'ĆüéāäģåćłēŖŗīŹÄÅÉæÆōöĢ¢ŚśÖÜø£Ø×¤ĀĪóŻżź”¦©®¬½¼Ł«»░▒▓│┤ĄČĘĖ╣║╗╝ĮŠ┐└┴┬├─┼ŲŪ╚╔╩╦╠═╬Žąčęėįšųūž┘┌█▄▌▐▀ÓßŌŃõÕµńĶķĻļņĒŅ’\u00ad±“¾¶§÷„°∙·¹³²■\u00a0',
  // 737: Greek
  'ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρσςτυφχψ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀ωάέήϊίόύϋώΆΈΉΊΌΎΏ±≥≤ΪΫ÷≈°∙·√ⁿ²■\u00a0',
  // 862: Hebrew
  'אבגדהוזחטיךכלםמןנסעףפץצקרשת¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  // 720: Arabic
  '\u0080\u0081éâ\u0084à\u0086çêëèïî\u008d\u008e\u008f\u0090\u0651\u0652ô¤ـûùءآأؤ£إئابةتثجحخدذرزسشص«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀ضطظعغفµقكلمنهوىي≡\u064b\u064c\u064d\u064e\u064f\u0650≈°∙·√ⁿ²■\u00a0',
];
const OTHER_PAGES = [
  'ibm866',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
  'windows-874',
  'windows-1258',
  'windows-1252',
];
let decoders: InstanceType<typeof TextDecoder>[] | undefined;

/**
 * The path of an entry. A second follows if a backslash may be half of a character, as in Shift_JIS.
 * A folder has none, nor has an entry that leads out of the archive.
 */
export function pathsOf({ fileNameRaw: raw, extraFields }: Entry): string[] {
  // APPNOTE §4.6.9: an extra field may give the name in UTF-8.
  const unicode = extraFields.length > 0 ? getFileNameLowLevel(0, raw, extraFields, true) : undefined;
  const bytes = unicode && unicode !== getFileNameLowLevel(0, raw, [], true) ? Buffer.from(unicode) : raw;
  if (bytes.length > LONGEST_PATH) return [];
  const name = bytes.toString('latin1');
  const path = inside(name.replaceAll('\\', '/'));
  if (!path) return [];
  const inPairs = inside(name.replace(/([\x81-\xfe][^/])|\\/g, (_, pair) => pair ?? '/'));
  return inPairs && inPairs !== path ? [path, inPairs] : [path];
}

/** APPNOTE §4.4.4: a name is in CP437 unless a flag says UTF-8. But macOS and Linux leave the flag unset. */
export function decodePath(path: string): string {
  return path.search(NOT_ASCII) < 0
    ? path
    : path.replace(/[^/]+/g, (name) => {
        const bytes = Buffer.from(name, 'latin1');
        return isUtf8(bytes) ? bytes.toString() : fromDos(name, DOS_PAGES[0]);
      });
}

/**
 * What else a name may spell, so that the HTML's own spelling finds it. Windows uses the code page of its
 * language and does not say which, and "图片" in GBK is even valid UTF-8.
 */
export function guessesAt(name: string): string[] {
  if (name.length > LONGEST_GUESSED || name.search(NOT_ASCII) < 0) return [];
  const bytes = Buffer.from(name, 'latin1');
  decoders ??= OTHER_PAGES.map((label) => new TextDecoder(label));
  return [...DOS_PAGES.map((page) => fromDos(name, page)), ...decoders.map((each) => each.decode(bytes))];
}

function fromDos(name: string, page = ''): string {
  return name.replace(NOT_ASCII, (byte) => page.charAt(byte.charCodeAt(0) - 128));
}

function inside(name: string): string | undefined {
  const path = posix.normalize(name.replace(/^(?:[a-z]:)?\/+/i, ''));
  return path.endsWith('/') || /^\.\.?(?:\/|$)/.test(path) ? undefined : path;
}
