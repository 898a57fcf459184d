using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies.Sweeps;

namespace EqSim.Hosting;

/// <summary>The model of a sweep with one combination of the values that cannot be set at run time.</summary>
/// <param name="BuiltIn">The varied names among the settings.</param>
internal sealed record TranslatedVariant(ISimulationSource Model, string[] BuiltIn, Setting[] Settings)
{
    public ISimulationSource? Identity { get; init; }

    /// <summary>Null if the translation has failed.</summary>
    public ModelPlan? Plan => (Model as LoadedModel)?.Program.Plan;

    public IReadOnlyList<Setting> LeftToRuns => ((LoadedModel)Model).Settings;
}

/// <summary>Stands for a translation that has failed, so that its cases do.</summary>
internal sealed record RejectedModel(EqSimException Failure) : ISimulationSource
{
    public string Fingerprint => Failure.Error.Message;

    public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null) =>
        throw new EqSimException(Failure.Diagnostics);
}

/// <summary>
/// Finds which values of each case must be built in, and translates once for each combination of them.
/// </summary>
internal sealed class VariantTranslator(
    ModelSweep sweep,
    ModelSources sources,
    string? model,
    DataFiles data,
    CancellationToken cancellation
)
{
    private readonly Dictionary<string, TranslatedVariant> byValues = [];

    public (List<TranslatedVariant> Variants, int[] VariantOfCase) Translate(SweepCases cases)
    {
        ModelPlan? guide = TranslateGuide(cases);
        List<TranslatedVariant> variants = [];
        Dictionary<TranslatedVariant, int> numbers = new(ReferenceEqualityComparer.Instance);
        int[] variantOfCase = new int[cases.Count];
        for (int row = 0; row < cases.Count; row++)
        {
            Setting[] settings = SettingsOf(cases, row);
            Setting[] structural = Unsettable(settings, guide);
            ISimulationSource identity = With(structural).Model;
            structural = AddUnfit(settings, structural);
            TranslatedVariant translated = With(structural);
            if (!numbers.TryGetValue(translated, out int number))
            {
                if (variants.Count == 1)
                {
                    IEnumerable<string> names = structural.Select(setting => setting.Name).DefaultIfEmpty("the cases");
                    sweep.Say($"Translating again for each value of {string.Join(", ", names)}");
                }

                number = variants.Count;
                numbers[translated] = number;
                variants.Add(translated with { Identity = identity });
            }

            variantOfCase[row] = number;
        }

        variants
            .SelectMany(variant => (variant.Model as LoadedModel)?.Warnings ?? [])
            .Select(warning => warning.ToString())
            .Distinct()
            .ToList()
            .ForEach(sweep.Say);
        return (variants, variantOfCase);
    }

    private static Setting[] SettingsOf(SweepCases cases, int row) =>
        [.. cases.Names.Select((_, column) => cases[row, column])];

    /// <summary>The plan that tells which values can be set at run time; null if the model has none.</summary>
    private ModelPlan? TranslateGuide(SweepCases cases)
    {
        TranslatedVariant plain = Load([]);

        // The model may be sound only with the values of a case.
        TranslatedVariant guide = plain.Model is RejectedModel ? Load(SettingsOf(cases, 0)) : plain;
        if (guide.Model is RejectedModel { Failure: var failure })
        {
            // No value mends a file that does not parse. Any other error is shown now, since trying all cases may take
            // long.
            _ = sources.Library;
            sweep.Say($"The first case cannot be translated: {failure.Error.Id}: {failure.Error.Message}");
        }

        byValues[""] = plain.Model is RejectedModel ? guide with { BuiltIn = [] } : plain;
        return guide.Plan;
    }

    // One value may make the structure depend on another, as a switch does that brings in an array.
    private Setting[] Unsettable(Setting[] settings, ModelPlan? guide)
    {
        Setting[] structural = Array.FindAll(settings, setting => guide is null || !setting.FitsAtRunTime(guide));
        while (structural.Length > 0 && With(structural).Plan is { } own)
        {
            Setting[] needed = Array.FindAll(settings, setting =>
                structural.Contains(setting) || !setting.FitsAtRunTime(own)
            );
            if (needed.Length <= structural.Length)
            {
                break;
            }

            structural = needed;
        }

        return structural;
    }

    /// <summary>Adds the settings that could be set at run time, but not to these values.</summary>
    private Setting[] AddUnfit(Setting[] settings, Setting[] structural)
    {
        while (
            With(structural).Plan is { } own
            && Setting.Unfit([.. settings.Except(structural)], own) is { Count: > 0 } unfit
        )
        {
            structural = [.. settings.Intersect([.. structural, .. unfit])];
        }

        return structural;
    }

    private TranslatedVariant With(Setting[] structural)
    {
        string key = string.Join('\0', structural.Select(setting => $"{setting.Name}={setting.Value}"));
        if (!byValues.TryGetValue(key, out TranslatedVariant? translated))
        {
            cancellation.ThrowIfCancellationRequested();
            translated = Load(structural);
            byValues[key] = translated;
        }

        return translated;
    }

    // Each has sources of its own, so that the files which it has read are the same whether or not the others came from
    // the cache.
    private TranslatedVariant Load(Setting[] own)
    {
        Setting[] settings =
        [
            .. sweep.Settings.Where(shared => !own.Any(setting => shared.IsCoveredBy(setting.Name))),
            .. own,
        ];
        ModelSources from = own.Length == 0 ? sources : new ModelSources(sources.Paths, sources.LibraryPath);
        string[] names = Array.ConvertAll(own, setting => setting.Name);
        try
        {
            return new TranslatedVariant(
                new ModelLoader(from, sweep.Executor, sweep.Cache) { Files = data }.Load(model, settings),
                names,
                settings
            );
        }
        catch (EqSimException failure)
            when (failure.Kind != FailureKind.Usage && failure.Error.Code != ToolCodes.BadParameterFile)
        {
            return new TranslatedVariant(new RejectedModel(failure), names, settings);
        }
    }
}
