ENTRY { year } {} {}
FUNCTION {misc} { year #1 + int.to.str$ write$ newlin$ newline$ }
FUNCTON {lost} { }

READ
ITERATE {call.type$}
