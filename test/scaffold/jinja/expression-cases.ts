/** One expression a line. Each is printed inside a list, so that its type shows. */
const expressions = (lines: TemplateStringsArray) =>
  lines.raw[0]
    .trim()
    .split("\n")
    .map((line) => `{{ [${line.trim()}] }}`);

export const expressionCases = {
  literals: expressions`
    1, 1.0, 1e3, 1_000, 0x1F, 0o17, 0b11, 1e16, 1e15, 0.0001, 0.00001, 1.5e300, -0.0, 00
    true, True, false, none, None, (), (1,), (1, 2,), [1,], {}, {'a': 1,}
    'a' "b", 'it\'s', "say \"x\"", 'both \' "', '\t\n\\\d\x41\u00e9\101\0', '\u200b\xa0\x7f😀'
    {1: 'a', 1.0: 'b', true: 'c', '1': 'd', (1, 2): 'e', none: 'f'}, {'a': {'b': {}}}
    ordered, ordered.keys(), ordered.values(), ordered.items(), ordered.copy(), dict(ordered), {'a': 1}.items()
    range(3), range(1, 9, 2), range(5, 0, -2)|list, range(4)[-1], range(0)|length, range(3) == range(3)`,
  arithmetic: expressions`
    7 / 2, 4 / 2, 7 // 2, -7 // 2, 7 % -3, -7 % 3, 7.5 // 2, -7.5 % 2, 1 // 0.1, 0.1 + 0.2, true + true
    2 ** 100, 2 ** -1, 2 ** 0.5, -2 ** 2, 2 ** 3 ** 2, 9007199254740993 + 1, n * x, - n, + x, - - n
    '=' * 3, 2 * 'ab', 'a' * -1, [1] + [2], (1,) + (2,), [0] * 2, 1 ~ none ~ [2] ~ x, 1 + 2 * 3 ~ '' | length if false else 0`,
  logic: expressions`
    1 < 2 < 3, 1 < 2 > 3, 1 == 1.0, true == 1, '1' == 1, [1] == (1,), [1, 2] < [1, 3], 'a' < 'B', '😀' > '\uffff'
    'a' in ('a', 'b'), 'oo' in name, 2 not in numbers, '2' in ordered, 'ten' in ordered.values(), not 1 in numbers
    [] or 'x', {} or (), 0.0 or none, '0' and [0], empty and missing, n or missing, not range(0), not []|select
    {'a': 1, 'b': 2} == {'b': 2, 'a': 1}, 'a' if n else 'b', 1 if false else 2 if false else 3, ('a' if false) ~ 'b'
    ('a' if false)|length, ('a' if false)|default('d'), ('a' if false) == ('b' if false), ('a' if false)|list`,
  access: expressions`
    words[0], words[-1], words.1, name[3], people[0].pets.0, ordered['items'], ordered.items is callable, {(1, 2): 3}[1, 2]
    name[:2], name[-3:], name[::-1], name[8:2:-2], words[1:], (1, 2, 3)[::2], 'a😀b'[1], 'a😀b'[::-1], name[99:], name[:-99:-1]
    words[9] is defined, nothing.a is defined, ordered.a|default(1), missing|d('x'), empty|d('x', true), [missing]`,
  "str methods": expressions`
    name.title(), name|title, "it's a ßig ǆ x2y".title(), "it's (a) b_c"|title, 'aB ΑΣ'.capitalize(), 'aBß'.swapcase(), 'Straße'.casefold()
    ' a  b '.split(), ' a  b c '.split(None, 1), ' a b  c '.rsplit(maxsplit=1), 'a,b,,'.split(','), 'aaa'.rsplit('aa'), ''.split(), ''.split(',')
    'a\r\nb\x0cc\n'.splitlines(), 'a\nb'.splitlines(true), name.partition('o'), name.rpartition('o'), name.rpartition('z')
    ' \x1ca\ufeff '.strip(), 'xxaxy'.lstrip('x'), 'xxaxy'.rstrip('yx'), '😀a😁'.strip('😁'), name.removeprefix('my '), name.removesuffix('')
    name.replace('o', '$&'), name.replace('o', '0', 1), 'ab'.replace('', '-'), 'ab'.replace('', '-', 2), '-'.join(words), '.'.join('ab')
    name.find('o'), name.rfind('o', 0, -1), '😀a'.index('a'), name.find('', 99), name.count('o'), name.count(''), name.startswith(('x', 'my')), name.endswith('my', 0, 2)
    'a'.center(4, '*'), 'ab'.center(5), 'a'.ljust(3), 'a'.rjust(3, '0'), '-7'.zfill(4), 'a\tbc\td'.expandtabs(4)
    'a1'.isalnum(), 'é'.isalpha(), '²'.isdigit(), '²'.isdecimal(), '½'.isnumeric(), '_a1'.isidentifier(), 'a-b'.isidentifier(), 'a1'.islower(), '1'.isupper(), 'Ab C'.istitle(), ' '.isspace(), ''.isascii(), '\n'.isprintable()
    name.translate(''.maketrans('o-', '0_', ' ')), name.translate({109: 'M', 121: none}), 'é!'.encode('ascii', 'ignore').decode(), 'é'.encode(), 'é'.encode().hex()`,
  formatting: expressions`
    '%s-%r-%a' % ('é', 'é', 'é'), '%5d|%-5d|%05d|%+d|%.3d' % (1, 2, -3, 4, 5), '%x %#X %#o %c%c %%' % (255, 255, 8, 65, 'b'), '%d' % 2.9
    '%.0f %.0f %.2f %e %g %g %#g %G' % (0.5, 1.5, 2.675, 12345.678, 1e-5, 100000.0, 1.0, 1e21), '%*d %.*f' % (4, 1, 1, 2.25), '%f' % 1e22
    '%(a)s %(b)03d' % {'a': none, 'b': 1}, '%s' % [1, 2], '%s' % ordered, '%5.2s|' % 'abc', '%s, %s'|format(1, 'a'), '%(a)s'|format(a=1)
    '{} {}'.format(1, 'a'), '{1}{0}{1}'.format('a', 'b'), '{a[name]} {b[0]!r} {{}}'.format(a=people[0], b=words), '{:{}}|'.format('a', 3), '{a}'.format_map({'a': 1})
    '{:*^7}{:>4}{:<4}{:=+6}{:08.2f}{:,}{:_x}{:#010b}{:010,}'.format('ab', 'c', 1, 2, -3.14159, 1234567, 16777215, 5, 1234)
    '{:.1%} {:.3} {:.3} {:e} {:g} {:5} {:d} {} {:.2}'.format(0.256, 100.0, 1.0, 0, 1e6, true, true, true, 'abc')`,
  "text filters": expressions`
    name|upper, 'AB'|lower, name|capitalize, n|center(5), ' a '|trim, '-a-'|trim('-'), n|string, name|replace('o', 0, 1), name|wordcount, name|reverse
    'a\n\nb\n'|indent, 'a\n\nb'|indent(2, true), 'a\n\nb'|indent('> ', blank=true), ''|indent(first=true)
    name|truncate(5), name|truncate(6, leeway=0), name|truncate(6, true, '…', 0), (name * 3)|truncate(20)
    (name * 4)|wordwrap(12), 'a well-known--and long-ish thing'|wordwrap(9), 'abcdefghij k'|wordwrap(4, false), 'a b\n\n c d'|wordwrap(2, wrapstring='|'), 'ab-cd ef'|wordwrap(3, break_on_hyphens=false)`,
  "number filters": expressions`
    '42'|int, ' 4_2 '|int, '4.9'|int, 'x'|int(-1), '0x1f'|int(0, 16), '0b11'|int(base=0), '010'|int, -3.9|int, true|int, none|int, '1e3'|int, [1]|int
    '1.5'|float, n|float, 'x'|float, (empty ~ '-inf')|float, (empty ~ 'nan')|float, '.5'|float, ''|float(1), -3|abs, -0.5|abs
    2.5|round, 3.5|round, 2.675|round(2), 25|round(-1), n|round, 2.1|round(0, 'ceil'), 2.19|round(1, 'floor'), -0.2|round, 1234.5|round(-2)
    1|filesizeformat, 999|filesizeformat, 1500|filesizeformat, 1048576|filesizeformat(true), 1e30|filesizeformat`,
  "sequence filters": expressions`
    words|first, name|last, ordered|first, ordered|last, []|first is defined, words|length, '😀'|count, 'ab'|list, numbers|reverse|list, numbers|sum, people|sum('age', 1)
    words|sort, words|sort(true, true), people|sort(attribute='age,name', reverse=true)|join(',', 'name'), ordered|dictsort, {'a': 2, 'B': 1}|dictsort(by='value'), ordered|items|list
    words|min, words|max(true), people|max(attribute='age'), ['a', 'A', 1, 1.0]|unique|list, people|unique(attribute='city')|list|length, [7]|random
    range(7)|batch(3)|list, range(4)|batch(3, 0)|list, range(7)|slice(3)|list, range(7)|slice(3, 'x')|list
    words|map('upper')|list, words|map('replace', 'p', 'b')|join, people|map(attribute='pets.0', default='-')|list, none|map('upper')|list
    range(6)|select('odd')|list, [0, 1, '']|select|list, numbers|reject('gt', 1)|list, people|selectattr('city', 'eq', 'Oslo')|list, people|rejectattr('pets', 'defined')|list
    people|groupby('city'), people|groupby('city', case_sensitive=true)|map(attribute='grouper')|list, (people|groupby('age'))[1].list|length, ordered|attr('2') is defined
    people|pprint, ordered|pprint, (name * 9)|pprint, {'k': [name * 9, (name * 9,)], 1: 2}|pprint`,
  "HTML filters": expressions`
    html|e, html|e|e, html|e|forceescape, html|safe + '<', '<' + html|safe, (html|safe).upper(), ('<i>%s</i>'|safe) % '<', ('{}'|safe).format('<'), ('<br>'|safe).join(['<', '>']), html|safe|trim
    html|striptags, 'a <!-- <b> -->  &amp; &eacute; &#65; < c'|striptags, 'a b/é?'|urlencode, {'a b': 'c/d', 'e': 1}|urlencode, [('a', '~')]|urlencode
    people[0]|tojson, html|tojson, {'é😀': [], 'b': {}, 'a': [1.0, none, (true,)]}|tojson(2), {2: 1, 1: 2}|tojson, {'id': html, 'x': none, 'y': missing}|xmlattr
    'see (http://example.com/a_(b)), www.example.org. a@example.net mailto:b@example.net tel:1'|urlize(extra_schemes=['tel:']), 'https://example.com/long'|urlize(12, true, '_blank')`,
  tests: expressions`
    n is odd, x is even, 9 is divisibleby 3, n is divisibleby(2), n is not none, yes is boolean, yes is integer, yes is number, x is float, 1 is true
    name is string, name is sequence, ordered is mapping, n is iterable, range is callable, name is lower, name is upper, html|e is escaped, missing is sequence
    n is eq 7, n is ne(7), n is lt 8 and n is ge 7, n is in [7], nothing is sameas none, words is sameas words, 'upper' is filter, 'odd' is test, missing is undefined`,
};

/** Jinja2 refuses each of these. */
export const faultyExpressions = expressions`
  missing == 1
  1 != missing
  missing.a is defined
  missing|length
  missing|upper
  missing|int
  missing in [1]
  not missing
  ordered.nope ~ ''
  ('a' if false) + 'b'
  'a' + 1
  'a' < 1
  [1] + (2,)
  1 / 0
  1.0 % 0
  1 in 'a'
  {[1]: 2}
  n()
  n|length
  n[1:]
  words|select|length
  words|select|last
  '-'.join(numbers)
  name.index('z')
  name.split('')
  name.upper(1)
  name|replace('a')
  name|indent(widht=2)
  '%s %s' % 1
  '%s' % (1, 2)
  '%d' % 'a'
  '100%' % ()
  '{'.format()
  '{}{0}'.format(1)
  '{:d}'.format('a')
  [1, 'a']|sort
  [].pop()
  range(1, 2, 0)
  n|nope
  n is nope
  1 +
  1 2
  f(a=1, 2)
  '\x4'`;
