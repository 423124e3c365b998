package unfit

func handle[A, R any](func(*A) (R, error)) any { return nil }

var calls = map[string]any{
	"listen": handle(func(*struct{}) (chan int, error) { return nil, nil }),
}
