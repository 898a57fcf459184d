using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Clocks;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Syntax;
using EqSim.Language.Units;

namespace EqSim.Language;

/// <summary>Translates a class of a library to a flat model. It recurses as deep as the model's expressions, so give it a large stack.</summary>
public static class Flattener
{
    /// <exception cref="EqSimException">The model is wrong or not supported, or an option does not fit it.</exception>
    public static FlatModel Flatten(ModelLibrary library, string modelName, FlattenOptions? options = null)
    {
        Pooling? pooling = options?.Pooling;
        while (true)
        {
            var global = new GlobalScope(library, options?.Cancellation ?? default);
            var translation = new Translation(global.Model = FindModel(global, modelName).ForSimulation(), options ?? new FlattenOptions());
            int? version = pooling?.Version;
            try
            {
                // The templates come from the creates, which are met last.
                if (Attempt(translation, modelName) is { } model && version == pooling?.Version)
                {
                    return model;
                }
            }
            catch (MustUnrollException obstacle)
            {
                pooling!.Unroll(obstacle.Declaration, obstacle.Message);
            }
            catch (EqSimException failure) when (translation.Tables.All.Count > 0)
            {
                // If the model is wrong, the error comes again once all is unrolled.
                if (version == pooling!.Version)
                {
                    pooling.GiveUpSome(translation.Tables.All.ConvertAll(table => (table.Declaration, table.Kind)), failure.Error);
                }
            }
        }
    }

    private static FlatModel? Attempt(Translation translation, string modelName)
    {
        GlobalScope global = translation.Global;
        ModelLibrary library = global.Library;
        try
        {
            return Translate(translation, modelName);
        }
        catch (EqSimException failure)
            when (library.Warnings.Concat(global.Warnings.Where(warning => warning.Code == SemanticCodes.ParameterWithoutValue)).ToList() is { Count: > 0 } causes)
        {
            // A size or a subscript may be wrong only because a parameter fell back on its start value,
            // and a name may be missing only from the version of a library that was found.
            throw new EqSimException([.. causes, .. failure.Diagnostics]);
        }
        catch (InsufficientExecutionStackException)
        {
            throw new EqSimException(LimitCodes.TooDeep, $"'{modelName}' nests expressions or definitions too deeply to be translated.",
                global.Model!.Syntax.Span, "Split the longest expression, or write it with sum().");
        }
    }

    // Gives null if a template has turned out to be incomplete.
    private static FlatModel? Translate(Translation translation, string name)
    {
        var variableEmitter = new VariableEmitter(translation);
        translation.Tree.Instantiate();
        translation.Connections.Run();
        variableEmitter.EmitBindingEquations();
        if (!EmitSections(translation))
        {
            return null;
        }

        List<FlatVariable> variables = variableEmitter.EmitVariables();
        new Connections.UnusedSignals(translation, variables).Fill();
        translation.Overrides.CheckAllUsed();
        new UnitCheck(translation).Run();
        var clocks = new ClockPhase(translation, variables);
        clocks.Run();
        if (clocks.Partitions.Count > 0 && translation.Tables.All.Count > 0)
        {
            throw translation.Tables.All[0].Unroll("the model has clocks");
        }

        new FlatRules(translation, variables).Check();
        var structuralValues = new StructuralValues(translation, variables);
        structuralValues.Apply();

        ClassNode model = translation.Tree.Top.Class;
        FlatOutput output = translation.Output;
        return new FlatModel(name, model.Syntax.Span, translation.Pool, variables, output.Equations)
        {
            InitialEquations = output.InitialEquations,
            Actions = output.Actions,
            InitialActions = output.InitialActions,
            Partitions = clocks.Partitions,
            Experiment = ExperimentOf(model),
            Structure = translation.Configuration.ToFlat(condition => structuralValues.Rewrite(clocks.Rewrite(condition)), variables),
            Description = model.Syntax.Description,
            Warnings = [.. translation.Global.Library.Warnings, .. translation.Global.Warnings],
        };
    }

    // Each setting is inherited by itself, so a variant that only tightens the tolerance keeps its stop time.
    private static Experiment ExperimentOf(ClassNode model)
    {
        double? Nearest(string name) => model.Lineage.Select(node => ModelCatalog.Setting(node.Syntax.Annotation?.Find("experiment"), name))
            .FirstOrDefault(value => value is not null);

        return new Experiment(Nearest("StartTime"), Nearest("StopTime"), Nearest("Interval"), Nearest("Tolerance"));
    }

    // Once a template is out of date, one instance of each class is enough to show what else the templates lack.
    private static bool EmitSections(Translation translation)
    {
        int? version = translation.Options.Pooling?.Version;
        bool IsCurrent() => version == translation.Options.Pooling?.Version;
        HashSet<ClassNode> seen = [];
        Action<Instance> emit = instance => EmitSectionsOf(instance, translation);
        foreach (Instance instance in translation.Tree.WithSections.Where(instance => seen.Add(instance.Class) || IsCurrent()))
        {
            translation.Options.Cancellation.ThrowIfCancellationRequested();
            Blame.On(instance, emit);
        }

        return IsCurrent();
    }

    private static void EmitSectionsOf(Instance instance, Translation translation)
    {
        foreach (TypedSection section in translation.Sections.OthersOf(instance.Class))
        {
            if (section.Syntax.IsAlgorithm)
            {
                new AlgorithmEmitter(translation, instance, section.Syntax.IsInitial).Emit(section);
            }
            else
            {
                new EquationEmitter(translation, instance, section.Syntax.IsInitial).Emit(section.Statements);
            }
        }
    }

    private static ClassNode FindModel(GlobalScope global, string name)
    {
        ClassNode found = global.Top;
        foreach (string part in ModelCatalog.Split(name))
        {
            found = (found.Find(part) as ClassMember)?.Class
                ?? throw new EqSimException(SemanticCodes.UnknownModel, $"There is no class '{name}'.", default,
                found == global.Top
                    ? Lookup.Unknown(part, found, default).Error.Hint
                    : $"'{found.FullName}' has no class '{part}'. {Lookup.NoElement(found, part, default).Error.Hint}");
        }

        if (found.Kind is not (ClassKind.Model or ClassKind.Block or ClassKind.Class) || found.Primitive is not null)
        {
            throw new EqSimException(SemanticCodes.WrongKindOfName, $"'{name}' is a {ClassRules.Describe(found.Kind)}, which cannot be simulated.",
                found.Syntax.Span, "Name a model or a block.");
        }

        return !found.IsPartial ? found
            : throw new EqSimException(SemanticCodes.PartialClass, $"'{name}' is partial, so it cannot be simulated.", found.Syntax.Span,
                "Simulate a model that extends it.");
    }
}
