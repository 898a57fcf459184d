using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;

namespace EqSim.Hosting.Caching;

/// <summary>
/// The entry of a loaded model. It has the derivatives of functions that have been made so far. A run that needs
/// another has the model translated again, and so gets what it would get without the cache.
/// </summary>
internal sealed class CacheEntry
{
    private readonly ModelCache cache;
    private readonly CacheRequest request;
    private readonly byte[] description;
    private readonly byte[] planImage;
    private int storedDerivatives;

    /// <summary>Stores a model that has just been translated.</summary>
    public CacheEntry(
        ModelCache cache,
        CacheRequest request,
        byte[] description,
        byte[] planImage,
        IReadOnlyList<ScalarFunction> functions
    )
    {
        this.cache = cache;
        this.request = request;
        this.description = description;
        this.planImage = planImage;
        Functions = [.. functions.Cast<RoutineFunction>()];
        Store();
    }

    public CacheEntry(ModelCache cache, CacheRequest request, CachedModel found)
    {
        this.cache = cache;
        this.request = request;
        description = found.Description;
        planImage = found.Image;
        var originals = new Lazy<RoutineFunction[]?>(TranslateAgain);
        Functions = DeepRecursion.Run(() => FunctionReader.Read(found.Functions, originals));
        storedDerivatives = CountDerivatives();
    }

    public RoutineFunction[] Functions { get; }

    /// <summary>Adds the derivatives that runs have made. None may be under way.</summary>
    public void Update()
    {
        if (CountDerivatives() > storedDerivatives)
        {
            Store();
        }
    }

    private static byte[] Image(RoutineFunction[] functions, bool withDerivatives) =>
        DeepRecursion.Run(() => FunctionWriter.Write(functions, withDerivatives));

    private int CountDerivatives() => Functions.Sum(function => function.Derivatives.Count);

    private void Store()
    {
        cache.StoreModel(request, description, planImage, Image(Functions, withDerivatives: true));
        storedDerivatives = CountDerivatives();
    }

    /// <summary>Null if the sources have changed or gone since the model was loaded.</summary>
    private RoutineFunction[]? TranslateAgain()
    {
        try
        {
            TranslationUnit unit = request.Sources.Again().Open(request.Model, request.BuiltIn, null, null);
            RoutineFunction[] again =
            [
                .. new ModelCompilation(unit).Planned.OrThrow().Functions.Cast<RoutineFunction>(),
            ];
            byte[] expected = Image(Functions, withDerivatives: false);
            return Image(again, withDerivatives: false).AsSpan().SequenceEqual(expected) ? again : null;
        }
        catch (EqSimException)
        {
            return null;
        }
        finally
        {
            TranslationHeap.AfterLoading();
        }
    }
}
