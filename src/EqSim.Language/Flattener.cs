using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Conversion;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;

namespace EqSim.Language;

/// <summary>
/// Translates a class of a library to a flat model. It recurses as deep as the model's expressions, so give it a large
/// stack.
/// </summary>
public static class Flattener
{
    /// <summary>
    /// Makes one attempt. Only a population, an inbox, a mode or a long array can make it ask for a decision.
    /// </summary>
    public static PhaseResult<FlatModel> Flatten(
        ModelLibrary library,
        string modelName,
        FlattenOptions? options = null,
        Decisions? decisions = null
    )
    {
        options ??= new FlattenOptions();
        decisions ??= Decisions.None;
        var report = new PhaseReport();
        var unrolling = new Unrolling(decisions, report, options.UnrollsAll);
        var global = new GlobalScope(library, options.Cancellation) { Diagnostics = report.Diagnostics };
        var policy = new SetPolicy(options, decisions, report, global.Budget);
        var modePolicy = new ModePolicy(options, decisions, report);
        PhaseResult<FlatModel> result = report.Run(() =>
        {
            try
            {
                global.Model = FindModel(global, modelName).ForSimulation();
                FlatModel? model = new FlatteningPasses(
                    global.Model,
                    options,
                    decisions,
                    unrolling,
                    policy,
                    modePolicy
                ).Run(modelName);
                return model is null ? null : model with { Experiment = ExperimentOf(global.Model) };
            }
            catch (ElementsDifferException obstacle)
            {
                policy.AskToSpellOut(obstacle.Iterators, obstacle.Message);
            }
            catch (EqSimException failure) when (policy.MayDefer)
            {
                policy.Defer(failure.Error);
            }
            catch (EqSimException failure)
            {
                unrolling.Reject(
                    global.Model is null
                        ? failure.Error
                        : policy.Explain(failure.Error) with
                        {
                            Causes = PossibleCauses(global),
                        }
                );
            }
            catch (InsufficientExecutionStackException) when (global.Model is not null)
            {
                unrolling.Reject(
                    new Diagnostic(
                        LimitCodes.TooDeep,
                        $"'{modelName}' nests expressions or definitions too deeply to be translated.",
                        global.Model.Syntax.Span.Locate(),
                        "Split the longest expression, or write it with sum()."
                    )
                );
            }

            return null;
        });
        IEnumerable<Diagnostic> shown = result.Diagnostics.Where(warning => !IsForLibraryAuthor(warning, library));
        return result with
        {
            Diagnostics = [.. library.Warnings, .. policy.HasSets ? shown.Select(SetPolicy.AtFirstElement) : shown],
        };
    }

    /// <summary>As the model's experiment annotation has it, or that of a class which it extends.</summary>
    public static double StartTimeOf(ModelLibrary library, string modelName) =>
        ExperimentOf(FindModel(new GlobalScope(library), modelName)).StartTime ?? 0;

    // The user of a library can do nothing about how it is written. Its author names it as a path.
    private static bool IsForLibraryAuthor(Diagnostic warning, ModelLibrary library) =>
        warning
            is {
                Code: SemanticCodes.MissingEach
                    or SemanticCodes.UnitMismatch
                    or SemanticCodes.RedeclaredAgain
                    or SemanticCodes.Tolerated,
                Location: { } place,
            }
        && library.IsFromLibraryFolder(place.Path);

    // A name may be missing only from the version of a library that was found,
    // and a size or a subscript may be wrong only because a parameter fell back on its start value.
    private static List<Diagnostic> PossibleCauses(GlobalScope global) =>
        [
            .. global.Library.Warnings,
            .. global.Diagnostics.All.Where(warning =>
                warning.Code
                    is SemanticCodes.ParameterWithoutValue
                        or ConversionCodes.ScriptMessage
                        or ConversionCodes.Doubtful
            ),
        ];

    // Each setting is inherited by itself, so a variant that only tightens the tolerance keeps its stop time.
    private static Experiment ExperimentOf(ClassNode model)
    {
        double? Nearest(string name) =>
            model
                .Lineage.Select(node => ModelCatalog.Setting(node.Syntax.Annotation?.Find("experiment"), name))
                .FirstOrDefault(value => value is not null);

        return new Experiment(Nearest("StartTime"), Nearest("StopTime"), Nearest("Interval"), Nearest("Tolerance"));
    }

    private static ClassNode FindModel(GlobalScope global, string name)
    {
        ClassNode found = global.Top;
        foreach (string part in ModelCatalog.Split(name))
        {
            found = (found.Find(part) as ClassMember)?.Class
                ?? throw new EqSimException(
                    SemanticCodes.UnknownModel,
                    $"There is no class '{name}'.",
                    hint: found == global.Top
                        ? Lookup
                            .Unknown(part, found, new SourceSpan(new SourceFile("", name), 0, part.Length))
                            .Error.Hint
                        : $"'{found.FullName}' has no class '{part}'. {Lookup.NoElement(found, part, default).Error.Hint}"
                );
        }

        if (found.Kind is not (ClassKind.Model or ClassKind.Block or ClassKind.Class) || found.Primitive is not null)
        {
            throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{name}' is a {ClassRules.Describe(found.Kind)}, which cannot be simulated.",
                found.Syntax.Span,
                "Name a model or a block."
            );
        }

        return !found.IsPartial
            ? found
            : throw new EqSimException(
                SemanticCodes.PartialClass,
                $"'{name}' is partial, so it cannot be simulated.",
                found.Syntax.Span,
                "Simulate a model that extends it."
            );
    }
}
