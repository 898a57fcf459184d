using System.Globalization;
using EqSim.Equations;

namespace EqSim.Language;

public sealed record FlattenOptions
{
    /// <summary>
    /// Values for parameters: from a full name, such as <c>cell[2].C</c> or <c>table</c>, to a Modelica expression.
    /// </summary>
    public IReadOnlyDictionary<string, string> Overrides { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// Lets EqSim's own implementations of external functions run when the model's structure depends on one.
    /// </summary>
    public bool AllowsBuiltinExternals { get; init; }

    /// <summary>
    /// Told when such a function runs, since the flat model may then depend on more than its source files.
    /// </summary>
    public Action? OnImpureCall { get; init; }

    /// <summary>Told of the files that such functions read.</summary>
    public IFileWatch? Files { get; init; }

    /// <summary>Told as soon as the model is seen to have more than 100,000 variables and components.</summary>
    public Action? OnLargeModel { get; init; }

    /// <summary>
    /// Told by the driver of each new flat model for the start of a run, once all else that flattening made is garbage.
    /// </summary>
    public Action<FlatModel>? OnFlattened { get; init; }

    /// <summary>The configuration to flatten. Without one, no switch holds and all populations are empty.</summary>
    public IStructure? Structure { get; init; }

    /// <summary>Makes no rosters and no modes at all, which is slow, and serves to check them.</summary>
    public bool UnrollsAll { get; init; }

    /// <summary>
    /// A small model with fewer structural conditions has few configurations, and each is best with code of its own.
    /// The greatest value makes no modes in any model.
    /// </summary>
    public int FewestModes { get; init; } = 3;

    /// <summary>
    /// An array with fewer elements is cheaper as scalars. The greatest value makes everything scalar, which is slow,
    /// and serves to check the sets.
    /// </summary>
    public int SmallestSet { get; init; } = SmallestSetAskedFor ?? 64;

    /// <summary>
    /// Until its long arrays hold this many scalars in all, a model has no sets, whose fixed cost would not be repaid.
    /// </summary>
    public int FewestScalarsForSets { get; init; } = SmallestSetAskedFor is null ? 10_000 : 0;

    /// <summary>Asks for <see cref="FlatModel.Wiring"/>, which a model has only if all of it is scalar.</summary>
    public bool ListsWiring { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// What the environment variable EQSIM_SMALLEST_SET gives, which then holds in a model of any size.
    /// </summary>
    public static int? SmallestSetAskedFor { get; } =
        int.TryParse(
            Environment.GetEnvironmentVariable("EQSIM_SMALLEST_SET"),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out int count
        )
            ? Math.Max(count, 2)
            : null;
}
