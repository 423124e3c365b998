package main

import (
	"bytes"
	"fmt"
)

var output bytes.Buffer

// A register is one of the assembler's sixteen 64-bit locals.
type register int

// An expression is a run of instructions that pushes one value.
type expression string

// An argument is a parameter of a Go function and the register that receives it.
type argument struct {
	name   string
	offset int
	into   register
}

func emit(format string, args ...any) { fmt.Fprintf(&output, format+"\n", args...) }

func begin(name string, size int, arguments ...argument) {
	emit("\nTEXT ·%s(SB), NOSPLIT, $0-%d", name, size)
	for _, a := range arguments {
		receive(a)
	}
}

func receive(a argument) { emit("\tMOVD %s+%d(FP), R%d", a.name, a.offset, a.into) }

// repeat runs body as many times as counter says, which must be at least once.
func repeat(body func()) {
	do("Loop")
	body()
	set(counter, sum(get(counter), constant(-1)))
	do(binary("I64GtS", get(counter), constant(0)) + "; BrIf $0")
	do("End")
}

func do(e expression)              { emit("\t%s", e) }
func set(r register, e expression) { emit("\t%s; Set R%d", e, r) }
func pop(r register)               { emit("\tSet R%d", r) }
func store(i int, e expression)    { do(access(result, e, "I64Store32", 4*i)) }

func get(r register) expression               { return expression(fmt.Sprintf("Get R%d", r)) }
func constant(n int64) expression             { return expression(fmt.Sprintf("I64Const $%d", n)) }
func load(base register, i int) expression    { return access(base, "", "I64Load32S", 4*i) }
func binary(op, a, b expression) expression   { return a + "; " + b + "; " + op }
func times(a, b expression) expression        { return binary("I64Mul", a, b) }
func and(a expression, mask int64) expression { return binary("I64And", a, constant(mask)) }
func shift(a expression, n int64) expression  { return binary("I64ShrS", a, constant(n)) }

func sum(terms ...expression) expression {
	total := terms[0]
	for _, term := range terms[1:] {
		total = binary("I64Add", total, term)
	}
	return total
}

// access is a load at base+offset or, given a value, a store.
func access(base register, value expression, op string, offset int) expression {
	if value != "" {
		value += "; "
	}
	return expression(fmt.Sprintf("Get R%d; I32WrapI64; %s%s $%d", base, value, op, offset))
}
