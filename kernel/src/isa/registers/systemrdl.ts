import type {
  Access,
  Register,
  RegisterField,
  RegisterMap,
} from '../../../../schemas/registers.js';
import { isPlaced, msbOf, type PlacedField } from '../../rtl/registers/register.js';
import { hex } from '../bits.js';
import { banner, comment, identifier, indented, paragraphs } from '../code-text.js';
import { addressingNote, inferredNote, storageWidth } from './export.js';

const ACCESS: Record<Access, string> = {
  rw: 'sw = rw;',
  ro: 'sw = r;',
  wo: 'sw = w;',
  w1c: 'sw = rw; onwrite = woclr;',
  w1s: 'sw = rw; onwrite = woset;',
  w0c: 'sw = rw; onwrite = wzc;',
  rc: 'sw = r; onread = rclr;',
};

/** Every keyword of SystemRDL is in lower case, and a backslash makes any word a name. */
const KEYWORD =
  /^(abstract|accesstype|addressingtype|addrmap|alias|all|alternate|bit|boolean|bothedge|byte|compact|component|componentwidth|constraint|default|encode|enum|external|false|field|fullalign|hw|inside|int|internal|level|longint|mem|na|negedge|nonsticky|number|onreadtype|onwritetype|posedge|precedencetype|property|r|rclr|real|ref|reg|regalign|regfile|rset|ruser|rw|rw1|shortint|shortreal|signal|signed|string|struct|sw|this|true|type|unsigned|w|w1|with|within|woclr|woset|wot|wr|wuser|wzc|wzs|wzt)$/;

const rdlName = (name: string): string => identifier(name).replace(KEYWORD, '\\$&');

/** SystemRDL runs Perl between `<%` and `%>`, even in a string, and expands macros after a backtick. */
const inert = (text: string): string => text.replaceAll('<%', '< %').replaceAll('`', "'");

function notes(item: Register | RegisterField, place: string): string[] {
  const text = inert(item.description).replace(/["\\]/g, '\\$&').replace(/\s+/g, ' ');
  return [...comment('//', inferredNote(item, place)), ...(text ? [`desc = "${text}";`] : [])];
}

function field(each: PlacedField): string[] {
  const access = each.access ? ACCESS[each.access] : '// The access is not known.';
  const reset = each.reset === null ? '' : ` = ${each.width}'h${BigInt(each.reset).toString(16)}`;
  return [
    'field {',
    ...indented([...notes(each, 'bits'), access], 4),
    `} ${rdlName(each.name)}[${msbOf(each)}:${each.lsb}]${reset};`,
  ];
}

function register(map: RegisterMap, each: Register, bytesPerOffset: number): string[] {
  const width = storageWidth(map, each);
  const instance = `} ${rdlName(each.name)} @ ${hex(each.offset * bytesPerOffset)};`;
  if (each.windowBytes !== null) {
    const size = [`memwidth = 8;`, `mementries = ${each.windowBytes};`];
    return ['external mem {', ...indented([...notes(each, 'offset'), ...size], 4), instance];
  }
  const placed = each.fields.filter(isPlaced);
  // SystemRDL has no register without a field.
  const whole = { ...each, name: 'value', description: '', inferred: [], lsb: 0, width };
  const body = [
    ...notes(each, 'offset'),
    `regwidth = ${width};${each.width === null ? ' // Assumed.' : ''}`,
    ...(placed.length > 0
      ? placed.flatMap(field)
      : ['// The fields are not known.', ...field(whole)]),
  ];
  return ['reg {', ...indented(body, 4), instance];
}

/** An `addrmap` in SystemRDL 2.0. */
export function registersToSystemRdl(map: RegisterMap): string {
  const isIndexed = map.addressing === 'word';
  const widest = Math.max(...map.registers.map((each) => storageWidth(map, each)));
  const bytesPerOffset = isIndexed ? widest / 8 : 1;
  const note = isIndexed
    ? `${addressingNote(map)} An address here is the index times ${bytesPerOffset}.`
    : '';
  const registers = map.registers.flatMap((each) => ['', ...register(map, each, bytesPerOffset)]);
  return paragraphs([
    [...banner('//', map).map(inert), ...comment('//', note)],
    [`addrmap ${rdlName(map.name)} {`, ...indented(registers.slice(1), 4), '};'],
  ]);
}
