using System.Diagnostics;
using System.Runtime.ExceptionServices;
using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.CodeGen;

/// <summary>
/// The phases from a class to C#, in order, as the tool and the source generator both run them. Each throws only
/// <see cref="EqSimException"/> or <see cref="OperationCanceledException"/>.
/// </summary>
public sealed class Pipeline(ModelLibrary library, string modelName, FlattenOptions options)
{
    // Expressions are walked recursively. The stack is only reserved, so its size costs nothing until it is used.
    private static readonly int StackBytes = (Environment.Is64BitProcess ? 1024 : 64) * 1024 * 1024;

    [ThreadStatic]
    private static bool hasLargeStack;

    private readonly List<(string Phase, TimeSpan Time)> times = [];
    private FlatModel? flat;
    private Translation? translation;

    /// <summary>The phases that have run so far.</summary>
    public IReadOnlyList<(string Phase, TimeSpan Time)> Times => times;

    /// <summary>Runs work with room for deep recursion, and reports any exception that is not expected as a bug.</summary>
    public static T Guarded<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        void Run()
        {
            hasLargeStack = true;
            try
            {
                result = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown is EqSimException or OperationCanceledException ? thrown : new EqSimException(Bug.Of(thrown)));
            }
        }

        if (hasLargeStack)
        {
            Run();
        }
        else
        {
            var thread = new Thread(Run, StackBytes) { IsBackground = true };
            thread.Start();
            thread.Join();
        }

        failure?.Throw();
        return result;
    }

    public FlatModel Flatten() => flat ??= Timed("flatten", () => Flattener.Flatten(library, modelName, options));

    public Translation Causalize()
    {
        FlatModel model = Flatten();
        return translation ??= Timed("causalise", () => Causalizer.Translate(model, options.Cancellation));
    }

    /// <summary>The kernels and functions, as one static class.</summary>
    public string EmitCode(string className)
    {
        Translation translated = Causalize();
        return Timed("emit", () => ModelCodeEmitter.Emit(translated, className));
    }

    /// <summary>The plan, as <see cref="PlanReader"/> reads it.</summary>
    public byte[] WriteImage()
    {
        ModelPlan plan = Causalize().Plan;
        return Timed("image", () => PlanWriter.Write(plan));
    }

    private T Timed<T>(string phase, Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        T result = Guarded(work);
        times.Add((phase, clock.Elapsed));
        return result;
    }
}
