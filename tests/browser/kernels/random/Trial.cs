#nullable disable
using Treadle;
using Treadle.CompilerServices;

/// <summary>A program's two methods, each either a kernel or plain C#.</summary>
internal sealed record Methods(Func<int, State> Make, Func<State, int, int> Work);

/// <summary>Runs one random program so that its objects cross each way, and tells all that comes of it.</summary>
internal sealed partial record Trial(int Seed, Methods Plain, Methods Kernels)
{
    private static readonly int[] Inputs = [0, 1, 2, 3, 8];

    private static int calls;
    private static int compiledCalls;

    /// <summary>The compiler takes <see cref="KernelModule.IsSupported"/> for false, where the browser's .NET gives true.</summary>
    public static bool IsCompiled => !KernelModule.IsSupported;

    /// <summary>Gives a line for each program, input and direction. The last line counts the calls of kernels.</summary>
    public static IEnumerable<string> RunAll()
    {
        foreach (Trial trial in All())
        {
            foreach (int input in Inputs)
            {
                yield return $"seed {trial.Seed}, input {input}, in: {trial.PassIn(input)}";
                yield return $"seed {trial.Seed}, input {input}, out: {trial.TakeOut(input)}";
            }
        }

        yield return $"{compiledCalls} of {calls} calls";
    }

    private static partial Trial[] All();

    /// <summary>Each kernel begins with this. A call that is undone takes its count back, and its C# then counts as not compiled.</summary>
    private static void Count()
    {
        calls++;
        compiledCalls += IsCompiled ? 1 : 0;
    }

    [Kernel]
    private static string Show(State state)
    {
        Count();
        return state.Show();
    }

    private static string Outcome(Methods methods, State state, int input)
    {
        try
        {
            return $"returned {methods.Work(state, input)}";
        }
        catch (Trouble trouble)
        {
            // Show then tells whether the exception holds one of the state's own nodes.
            state.Any = trouble.At ?? state.Any;
            return $"threw {trouble.GetType().Name} {trouble.Code} {trouble.Message}";
        }
        catch (Exception error)
        {
            // A trimmed app has none of the framework's messages, so only those that the program gives are compared.
            return $"threw {error.GetType().Name} {(error.GetType() == typeof(ArgumentException) ? error.Message : "")}";
        }
    }

    /// <summary>C# makes the objects and reads them. A kernel changes them twice, the second time as the first left them.</summary>
    private string PassIn(int input)
    {
        State state = Plain.Make(input);
        (Node first, Node second) = (state.A, state.B);
        string Round() =>
            $"{Outcome(Kernels, state, input)} {state.Show()} {state.List.IndexOf(second)} {state.A == first} {first.Number}";
        return $"{Round()} | {Round()}";
    }

    /// <summary>A kernel makes the objects, C# and then a kernel change them, and a kernel reads them.</summary>
    private string TakeOut(int input)
    {
        State state = Kernels.Make(input);
        return $"{Outcome(Plain, state, input)} | {Outcome(Kernels, state, input + 1)} {Show(state)}";
    }
}
