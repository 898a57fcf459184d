using System.Runtime.CompilerServices;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Compiler;
using EqSim.Equations;

namespace EqSim.Live;

/// <summary>Gives a run the program of each configuration that it reaches.</summary>
public sealed class Configurations : IConfigurations
{
    private readonly Func<PlannedModel, ModelProgram> makeProgram;

    // A program lives as long as the formulator's cache keeps its plan.
    private readonly ConditionalWeakTable<PlannedModel, ModelProgram> programs = [];

    internal Configurations(Formulator formulator, Func<PlannedModel, ModelProgram>? makeProgram)
    {
        Formulator = formulator;
        this.makeProgram = makeProgram ?? (planned => new ModelProgram(planned.Plan, planned.Functions));
    }

    internal Formulator Formulator { get; }

    /// <summary>The program of a model whose structure can change.</summary>
    /// <param name="makeProgram">Decides how a configuration is executed; by default it is interpreted.</param>
    public static ModelProgram ProgramOf(Formulator formulator, Func<PlannedModel, ModelProgram>? makeProgram = null) =>
        new Configurations(formulator, makeProgram).FirstProgram();

    /// <summary>The same, from what <see cref="SourceBundle"/> wrote.</summary>
    /// <param name="shelf">What was compiled ahead, if anything.</param>
    public static ModelProgram ProgramOf(byte[] sources, KernelShelf? shelf) =>
        ProgramOf(SourceBundle.Read(sources), planned =>
            DeepRecursion.Run(() => shelf?.CodeFor(planned)) is { } code
                ? new ModelProgram(planned.Plan, code)
                : new ModelProgram(planned.Plan, planned.Functions)
        );

    public ModelProgram Formulate(ISituation situation) =>
        programs.GetOrAdd(Formulator.Formulate(situation), makeProgram);

    public IReadOnlyList<string> UnitsOf(ISituation situation) => Formulator.Flatten(situation).Structure?.Units ?? [];

    public Predicate<string> ObjectsMadeFrom(string parameter, ISituation situation) =>
        DeepRecursion.Run(() => ObjectSources.MadeFrom(Formulator.Flatten(situation), parameter));

    public void Unroll(string declaration, string reason) =>
        Formulator.Unroll(new UnrollPopulation(declaration, reason));

    public void Keep(KeepSwitch decision) => Formulator.Keep(decision);

    /// <summary>
    /// It starts in the interpreter, and goes over to code once that pays, if the process can make any.
    /// </summary>
    internal static ModelProgram CompilingProgramOf(PlannedModel planned) =>
        new(planned.Plan, planned.Functions, IlCompiler.For(planned.Functions));

    internal ModelProgram FirstProgram()
    {
        PlannedModel first = Formulator.FormulateFirst();
        return new ModelProgram(first.Plan, first.Functions) { Configurations = this };
    }
}
