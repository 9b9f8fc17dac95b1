% Family names and years, the latest first.
ENTRY { author year } {} {}
FUNCTION {default.type} {
  "\bibitem{" cite$ * "}" * write$ newline$
  author empty$ { "no author in " cite$ * warning$ } { author #1 "{vv~}{ll}" format.name$ ", " * write$ } if$
  year add.period$ write$ newline$
}
FUNCTION {article} { default.type }
FUNCTION {book} { default.type }
FUNCTION {misc} { default.type }
READ
FUNCTION {key} { year 'sort.key$ := }
FUNCTION {begin} { "\begin{thebibliography}{9}" write$ newline$ }
FUNCTION {end} { "\end{thebibliography}" write$ newline$ }
ITERATE {key}
SORT
EXECUTE {begin}
REVERSE {call.type$}
EXECUTE {end}
