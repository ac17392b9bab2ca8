// The look of a manual under Typst; manual.tex is its twin. `cjk-fonts` is set above this file.

#let blue = rgb("#006994")
#let navy = rgb("#003E5C")
#let tint = rgb("#E8F4F9")
#let grey = rgb("#555555")
#let faded = rgb("#B0B0B0")
#let code-background = rgb("#F6F8FA")

// New Computer Modern and DejaVu Sans Mono are built into Typst, so each list always has a font.
#let serif = ("New Computer Modern", "New Computer Modern Math", ..cjk-fonts)
#let sans = ("Latin Modern Sans", "Liberation Sans", "Helvetica", "Arial", ..serif)
#let mono = ("DejaVu Sans Mono", ..cjk-fonts)

#let minor-heading(title) = block(
  sticky: true, width: 100%, above: 14pt, below: 7pt, inset: (bottom: 3pt), stroke: (bottom: 0.4pt + faded),
  text(font: sans, size: 8.5pt, weight: "bold", fill: navy, upper(title)),
)

#let note(body) = block(width: 100%, fill: tint, stroke: (left: 2pt + navy), inset: 9pt, body)

#let picture(file, caption) = figure(image(file), caption: if caption != "" { caption }, numbering: none)

#let ruled-table(columns, head, cells) = block(breakable: cells.len() > 8 * columns.len(), {
  set text(size: 8.5pt)
  set par(justify: false)
  table(
    columns: columns,
    stroke: 0.4pt + grey,
    inset: (x: 4pt, y: 4.2pt),
    fill: (_, row) => if row == 0 { tint },
    table.header(..head.map(cell => text(font: sans, weight: "bold", cell))),
    ..cells,
  )
})

// Shapes are given in pixels, of which `full-width` span the text.
#let drawing(full-width, width, height, boxes, labels) = layout(area => {
  let px = area.width / full-width
  block(width: width * px, height: height * px, breakable: false, {
    for (x, y, w, h, fill) in boxes {
      place(dx: x * px, dy: y * px, rect(width: w * px, height: h * px, fill: rgb(fill), stroke: 0.45pt))
    }
    for (x, y, size, color, turned, words) in labels {
      let body = text(font: sans, size: size * px, fill: rgb(color), bottom-edge: -0.12em, words)
      if turned { body = rotate(-90deg, reflow: true, body) }
      let extent = measure(body)
      place(dx: x * px - extent.width / 2, dy: y * px - extent.height / 2, body)
    }
  })
})

#let entry(title, purpose, anchor, body) = layout(area => {
  let framed(breakable) = block(width: 100%, stroke: 0.8pt + blue, breakable: breakable, {
    block(width: 100%, fill: blue, inset: (x: 9pt, y: 7pt), below: 0pt, sticky: true, {
      set text(font: sans, fill: white)
      set par(justify: false)
      grid(
        columns: (auto, 1fr), column-gutter: 12pt, align: (left + horizon, right + horizon),
        text(size: 13pt, weight: "bold", title), text(size: 9.5pt, purpose),
      )
    })
    block(width: 100%, inset: 9pt, above: 0pt, text(size: 10pt, body))
  })
  // An entry that fits on a page is kept whole.
  let is-long = measure(framed(false), width: area.width).height > 21cm
  block(breakable: is-long, {
    block(sticky: true, height: 0pt, below: 0pt, {
      show heading: none
      [#heading(level: 2, title)#label(anchor)]
    })
    block(above: 0pt, framed(is-long))
  })
})

#let cover(project, title, facts) = page(margin: 0pt, header: none, footer: none, {
  set text(font: sans)
  set par(justify: false)
  place(top, rect(width: 100%, height: 2.6cm, fill: blue))
  place(bottom, rect(width: 100%, height: 1.6cm, fill: blue))
  place(dx: 3cm, dy: 8.5cm, block(width: 15cm, stroke: (left: 2.5pt + blue), inset: (left: 0.8cm, y: 0.3cm), {
    block(below: 0.8cm, text(size: 34pt, weight: "bold", fill: blue, project.replace("_", "_\u{200b}")))
    block(below: 2cm, text(size: 21pt, fill: navy, title))
    grid(
      columns: (2.6cm, 1fr), row-gutter: 9pt,
      ..facts.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
    )
  }))
})

#let is-left-page() = calc.even(counter(page).get().first())

#let running-head(short-name) = context {
  let chapters = query(heading.where(level: 1))
  let here-page = here().page()
  if chapters.any(chapter => chapter.location().page() == here-page) { return }
  let current = chapters.filter(chapter => chapter.location().page() < here-page).at(-1, default: none)
  let sides = (short-name, if current != none { current.body })
  if is-left-page() { sides = sides.rev() }
  set text(font: sans, size: 8.5pt, fill: grey)
  block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: 0.4pt + faded), sides.join(h(1fr)))
}

#let page-number = context align(
  if is-left-page() { left } else { right },
  text(font: sans, size: 9pt, fill: grey, counter(page).display()),
)

#let manual(
  language: "en", project: "", title: "", contents: "", appendix: "", facts: (),
  preface: [], chapters: [], appendices: [],
) = {
  set document(title: project + " " + title)
  set text(font: serif, size: 11pt, lang: language)
  set par(justify: true)
  set page(paper: "a4", margin: (x: 2cm, y: 2.3cm), header: running-head(project + " " + title), footer: page-number)
  show link: set text(fill: blue)
  show raw: set text(font: mono, size: 1.08em)
  show raw.where(block: true): it => block(width: 100%, fill: code-background, inset: 7pt, text(size: 8.5pt, it))
  show heading: set text(font: sans, fill: blue, weight: "bold")
  show heading: set block(above: 1.6em, below: 0.9em)
  show heading.where(level: 2): set text(size: 14pt)
  show heading.where(level: 3): set text(size: 12pt, fill: navy)
  show outline.entry: set text(fill: black)
  show outline.entry.where(level: 1): set block(above: 1.3em)
  show outline.entry.where(level: 1): set text(font: sans, weight: "bold", fill: blue)
  show heading.where(level: 1): it => {
    pagebreak(weak: true)
    set par(justify: false)
    block(width: 100%, below: 0.9cm, inset: (top: 0.6cm, bottom: 10pt), stroke: (bottom: 1pt + blue), align(right, {
      if it.numbering != none {
        let prefix = if it.numbering == "A.1" { appendix + " " }
        block(below: 14pt, text(size: 18pt, fill: faded, [#prefix#counter(heading).display(it.numbering)]))
      }
      text(size: 24pt, it.body)
    }))
  }

  cover(project, title, facts)
  set page(numbering: "i")
  counter(page).update(1)
  preface
  outline(title: contents, depth: 2)

  set page(numbering: "1")
  counter(page).update(1)
  set heading(numbering: "1.1")
  chapters

  set heading(numbering: "A.1")
  counter(heading).update(0)
  appendices
}
