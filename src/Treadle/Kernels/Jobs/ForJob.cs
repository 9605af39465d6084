namespace Treadle.Kernels;

internal sealed class ForJob(Action<int> body) : ParallelJob
{
    public override (Delegate?, Delegate?) Delegates => (body, null);

    public override void Run(int from, int to)
    {
        for (int i = from; i < to; i++)
        {
            body(i);
        }
    }
}
