namespace ObjectsBench.Programs;

internal static class Trees
{
    public static int Run()
    {
        Tree kept = Build(15);
        int total = 0;
        for (int i = 0; i < 400; i++)
        {
            total += Build(12).Count();
        }

        return total + kept.Count();
    }

    private static Tree Build(int depth) => depth == 0 ? new(null, null) : new(Build(depth - 1), Build(depth - 1));

    private sealed class Tree(Tree? left, Tree? right)
    {
        public int Count() => left is null ? 1 : 1 + left.Count() + right!.Count();
    }
}
