using System.Text;

namespace Treadle.Compiler.Tests.Generator;

/// <summary>
/// A C# program with objects that depends on its seed alone: a class hierarchy, and a method that works on a graph of those.
/// <c>Make</c> builds the graph, <c>Work</c> changes it, and <c>Show</c> tells all that is in it.
/// </summary>
internal static class RandomObjects
{
    /// <summary>What all programs use.</summary>
    public const string Prelude = """
        public interface IValued { int Value(int x); int Doubled(int x) => Value(x) * 2; }
        public interface ISource<out T> { T Get(); }
        public abstract class Node : IValued, ISource<Node>
        {
            public int Number;
            public long Wide;
            public string Text = "";
            public Node Next;
            public Cell Cell;
            public virtual int Value(int x) => x + Number;
            public virtual T Pick<T>(T first, T second) => first;
            public Node Get() => Next ?? this;
        }
        public sealed class Leaf : Node;
        public struct Cell : IValued { public byte Tag; public Node Owner; public int Value(int x) => Tag += (byte)x; }
        public record Pair<T>(T First, int Second);
        public class Trouble(int code, Node at) : Exception("trouble") { public int Code => code; public Node At => at; }
        public sealed class WorseTrouble(int code) : Trouble(code, null);
        public sealed class Scope(State s, int name) : IDisposable { public void Dispose() => s.Note(name); }

        public sealed class State
        {
            public static int Shared;
            public int Trace;
            public Node A, B;
            public object Any;
            public string Text = "ab";
            public int[] Numbers = [1, 2, 3, 4];
            public Node[] Array = new Node[3];
            public List<Node> List = [];
            public Dictionary<string, Node> Table = [];
            public HashSet<Pair<Node>> Set = [];
            public Stack<int> Stack = [];

            public int Note(int x) { Trace = Trace * 31 + x; return x; }
            public static string Short(string text) => text.Length > 12 ? text[^7..] : text;
            public IEnumerable<int> Walk(Node node, int steps)
            {
                try { for (; node != null && steps-- > 0; node = node.Next) yield return node.Value(steps); }
                finally { Note(-1); }
            }

            public string Show()
            {
                List<Node> seen = [];
                int Name(Node node) { if (node != null && !seen.Contains(node)) seen.Add(node); return seen.IndexOf(node); }
                var text = new StringBuilder($"{Trace} {Shared} {Text} {Name(A)} {Name(B)} {(Any is Node any ? Name(any) : Any is Cell cell ? cell.Tag : Any is int or string ? Any : Any?.GetType().Name)}");
                text.AppendJoin(',', Numbers.Concat(Stack).Concat(Array.Concat(List).Select(Name)));
                foreach (var (key, node) in Table) text.Append($" {key}={Name(node)}{Table.ContainsKey(key)}");
                foreach (var pair in Set) text.Append($" {Name(pair.First)}{Set.Contains(pair with { })}");
                for (int i = 0; i < seen.Count; i++) text.Append($" {seen[i].GetType().Name}({seen[i].Number} {seen[i].Wide} {seen[i].Text} {Name(seen[i].Next)} {seen[i].Cell.Tag} {Name(seen[i].Cell.Owner)})");
                return text.ToString();
            }
        }

        """;

    public static string Write(int seed)
    {
        var random = new Random(seed);
        int classes = random.Next(2, 6);
        var text = new StringBuilder($"public static class Seed{seed}Kernels\n{{\n");
        text.Append(
            "abstract class Own : Node { public abstract int Step(State s, int x); public virtual string Name => \"own\"; }\n"
        );
        for (int i = 0; i < classes; i++)
        {
            text.Append(Class(random, i));
        }

        var code = new ObjectStatements(random, classes);
        return text.Append(
                null,
                $$"""
                public static string Run(int n) { State s = Make(n); return Try(s, n) + s.Show(); }
                internal static State Make(int n)
                {
                    State.Shared = n;
                    var s = new State { A = new C0 { Number = n }, B = new C{{classes - 1}} { Text = "b" }, Any = n };
                    (s.A.Next, s.B.Next, s.Array[0], s.Array[1], s.Array[2], s.Table["ab"]) = (s.B, s.A, s.A, new C1(), new Leaf(), s.B);
                    s.List.AddRange([s.B, new C1 { Next = s.A }]);
                    return s;
                }
                internal static string Try(State s, int n) { try { return Work(s, n).ToString(); } catch (Exception e) { return e.GetType().Name; } }
                internal static int Work(State s, int x)
                {
                    int y = x ^ 5; string t = "t"; Node p = s.A, q = new C1(); Func<int, int> f = v => v + 1; IValued boxed = new Cell();
                {{code.Block(depth: random.Next(2, 4), count: random.Next(3, 7))}}
                    return x + y + t.Length + f(1) + (p?.Number ?? 0) + (q?.Number ?? 0) + boxed.Value(0);
                }
                }

                """
            )
            .ToString();
    }

    private static string Class(Random random, int index)
    {
        int parent = random.Next(-1, index);
        string[] members =
        [
            parent < 0 || random.Next(2) == 0 ? $"public override int Step(State s, int x) => {Number()};" : "",
            random.Next(3) == 0
                ? $"public override int Value(int x) => base.Value(x) * {random.Next(2, 9)} + Number++;"
                : "",
            random.Next(4) == 0
                ? "public override T Pick<T>(T first, T second) => Number % 2 == 0 ? second : base.Pick(first, second);"
                : "",
            random.Next(3) == 0
                ? $"public {(random.Next(3) == 0 ? "new virtual" : "override")} string Name => \"c{index}\";"
                : "",
        ];
        bool relists = random.Next(4) == 0;
        string relisted = relists ? $"int IValued.Doubled(int x) => x - {index};" : "";
        return $"class C{index} : {(parent < 0 ? "Own" : $"C{parent}")}{(relists ? ", IValued" : "")} {{ {string.Join(' ', members)} {relisted} }}\n";

        string Number() =>
            random.Next(5) switch
            {
                0 => $"(Next = new C{index} {{ Number = x, Next = Next }}).Value(x)",
                1 => "x % 3 == 0 ? throw new Trouble(x, this) : s.Note(x)",
                2 when parent >= 0 => "base.Step(s, x + 1) + Name.Length",
                3 => "(Text = State.Short(Text + x)).Length",
                _ => "(int)(Wide += Value(x))",
            };
    }
}
