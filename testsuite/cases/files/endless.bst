ENTRY {} {} {}
FUNCTION {misc} { { #1 } { skip$ } while$ }
FUNCTION {book} { misc }
READ
ITERATE {misc}
