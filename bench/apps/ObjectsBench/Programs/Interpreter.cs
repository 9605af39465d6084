namespace ObjectsBench.Programs;

internal static class Interpreter
{
    public static int Run()
    {
        // fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)
        var fib = new Function();
        var n = new Variable("n");
        fib.Body = new Choice(
            new Less(n, new Constant(2)),
            n,
            new Sum(new Call(fib, new Sum(n, new Constant(-1))), new Call(fib, new Sum(n, new Constant(-2))))
        );
        return new Call(fib, new Constant(29)).Evaluate(null);
    }

    private sealed record Scope(string Name, int Value, Scope? Outer);

    private sealed class Function
    {
        public Expression Body { get; set; } = null!;
    }

    private abstract class Expression
    {
        public abstract int Evaluate(Scope? scope);
    }

    private sealed class Constant(int value) : Expression
    {
        public override int Evaluate(Scope? scope) => value;
    }

    private sealed class Variable(string name) : Expression
    {
        public override int Evaluate(Scope? scope) => scope!.Name == name ? scope.Value : Evaluate(scope.Outer);
    }

    private sealed class Sum(Expression left, Expression right) : Expression
    {
        public override int Evaluate(Scope? scope) => left.Evaluate(scope) + right.Evaluate(scope);
    }

    private sealed class Less(Expression left, Expression right) : Expression
    {
        public override int Evaluate(Scope? scope) => left.Evaluate(scope) < right.Evaluate(scope) ? 1 : 0;
    }

    private sealed class Choice(Expression test, Expression yes, Expression no) : Expression
    {
        public override int Evaluate(Scope? scope) => (test.Evaluate(scope) != 0 ? yes : no).Evaluate(scope);
    }

    private sealed class Call(Function function, Expression argument) : Expression
    {
        public override int Evaluate(Scope? scope) => function.Body.Evaluate(new("n", argument.Evaluate(scope), scope));
    }
}
