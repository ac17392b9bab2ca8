import path from 'node:path';
import { expect, test } from '@jest/globals';
import { BUILT_IN_TYPES } from '../../../src/isa/api/c-types.js';
import { apiToC } from '../../../src/isa/api/emit/c.js';
import { apiToPython } from '../../../src/isa/api/emit/python.js';
import { apiToRust } from '../../../src/isa/api/emit/rust.js';
import { scratchFolder, testPython, testWithTool } from '../../support/index.js';
import { AWKWARD_TEXT, succeed, testWithRust } from '../support.js';
import { checkApiToml } from './support.js';

const doc = `doc = ${JSON.stringify(AWKWARD_TEXT)}`;
const scalars = [...BUILT_IN_TYPES.keys()].filter((name) => name !== 'void');
// A char between the members makes any wrong size or alignment move those after it.
const members = scalars.map(
  (ty, at) => `{ name = "m${at}", ty = "${ty}" }, { name = "c${at}", ty = "char" }`,
);

const { api } = checkApiToml(`name = "toy-driver"
${doc}
errors = [{ name = "TOY_E_BUSY", value = -1, ${doc} }, { name = "TOY_E_LEAST", value = -9223372036854775808 }]
types = [
  { name = "outer_t", kind = "struct", ${doc}, fields = [{ name = "all", ty = "all_t" }, { name = "next", ty = "outer_t*" }, { name = "in", ty = "mode_e", ${doc} }] },
  { name = "all_t", kind = "struct", fields = [${members.join(', ')}] },
  { name = "toy_t", kind = "opaque", ${doc} },
  { name = "mode_e", kind = "enum", ${doc}, variants = [{ name = "OFF" }, { name = "LOW", value = 5, ${doc} }, { name = "HIGH" }, { name = "TOP", value = 6 }] },
  { name = "wide_e", kind = "enum", variants = [{ name = "HUGE_ONE", value = 9223372036854775807 }] },
]
functions = [
  { name = "toy_open", returns = "int", ${doc}, args = [{ name = "toy", ty = "toy_t**", direction = "out", ${doc} }] },
  { name = "toy_count", returns = "void", args = [{ name = "self", ty = "const toy_t*" }, { name = "from", ty = "unsigned long long*" }] },
  { name = "toy_name", returns = "const char*", args = [{ name = "class", ty = "mode_e" }] },
  { name = "toy_make", returns = "outer_t" },
  { name = "toy_wide", returns = "wide_e" },
  { name = "toy_size", returns = "size_t" },
]`);

const LIBRARY = `#include "toy.h"
struct toy_t_s { unsigned long long count; };
static toy_t the_toy = {0xFFFFFFFFFFFFFFFEull};
int toy_open(toy_t** toy) { *toy = &the_toy; return TOY_E_BUSY; }
void toy_count(const toy_t* toy, unsigned long long* count) { *count = toy->count; }
const char* toy_name(mode_e mode) { return mode == HIGH ? "high" : "other"; }
outer_t toy_make(void) { outer_t made = {0}; ${scalars.map((_, at) => `made.all.m${at} = 1;`).join(' ')} made.in = HIGH; return made; }
wide_e toy_wide(void) { return TOY_E_LEAST < 0 ? HUGE_ONE : 0; }
size_t toy_size(void) { return sizeof(outer_t); }
`;

const STRICT = ['-Wall', '-Wextra', '-Wpedantic', '-Werror'];

async function withLibrary(files: Record<string, string>) {
  const folder = scratchFolder({ 'toy.h': apiToC(api), 'toy.c': LIBRARY, ...files });
  const flags = ['-std=c99', ...STRICT, '-shared', '-fPIC'];
  await succeed('gcc', [...flags, 'toy.c', '-o', 'libtoy_driver.so'], folder);
  return folder;
}

testWithTool('g++')('the header serves C and C++, with C linkage', async () => {
  const main = '#include "toy.h"\n#include "toy.h"\nint main() { return toy_make().in != TOP; }\n';
  const folder = await withLibrary({ 'main.cpp': main });
  await succeed('g++', [...STRICT, 'main.cpp', path.join(folder, 'libtoy_driver.so')], folder);
  await succeed(path.join(folder, 'a.out'), [], folder);
});

testWithTool('gcc')('the ctypes module drives a compiled library', async () => {
  const script = `
import ctypes, toy
handle, count = ctypes.POINTER(toy.toy_t)(), ctypes.c_ulonglong()
assert toy.toy_open(ctypes.byref(handle)) == toy.TOY_E_BUSY
toy.toy_count(handle, ctypes.byref(count))
made = toy.toy_make()
assert all(getattr(made.all, f"m{at}") in (1, b"\\x01") for at in range(${scalars.length}))
assert toy.toy_size() == ctypes.sizeof(toy.outer_t) and toy.toy_wide() == toy.wide_e.HUGE_ONE
print(count.value, toy.toy_name(toy.mode_e.HIGH), made.in_, int(toy.mode_e.OFF), toy.TOY_E_LEAST)`;
  const folder = await withLibrary({ 'toy.py': apiToPython(api) });
  const command = [`LD_LIBRARY_PATH=${folder}`, await testPython(), '-W', 'error', '-c', script];
  expect(await succeed('env', command, folder)).toBe(
    "18446744073709551614 b'high' 6 0 -9223372036854775808\n",
  );
});

test('the ctypes module can be imported without its library, and passes ruff', async () => {
  const folder = scratchFolder({ 'toy.py': apiToPython(api) });
  await succeed(await testPython(), ['-c', 'import toy'], folder);
  await succeed(await testPython(), ['-m', 'ruff', 'check', '--select', 'F', 'toy.py'], folder);
});

testWithRust('the Rust binding drives a compiled library', async () => {
  const main = `#[allow(dead_code)] mod toy;
fn main() { unsafe {
  let (mut handle, mut count) = (core::ptr::null_mut(), 0);
  assert_eq!(toy::toy_open(&mut handle), toy::TOY_E_BUSY);
  toy::toy_count(handle, &mut count);
  let made = toy::toy_make();
  ${scalars.map((_, at) => `assert_eq!(made.all.m${at} as i64, 1);`).join('\n')}
  assert_eq!((toy::toy_size(), toy::toy_wide()), (size_of::<toy::outer_t>(), toy::wide_e::HUGE_ONE));
  println!("{count} {:?} {}", core::ffi::CStr::from_ptr(toy::toy_name(toy::mode_e::HIGH)), made.in_.0);
} }`;
  const folder = await withLibrary({ 'toy.rs': apiToRust(api), 'main.rs': main });
  await succeed(
    'rustc',
    ['--edition=2021', '-Dwarnings', '-L.', '-ltoy_driver', 'main.rs'],
    folder,
  );
  expect(await succeed('env', [`LD_LIBRARY_PATH=${folder}`, './main'], folder)).toBe(
    '18446744073709551614 "high" 6\n',
  );
});
