using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Live;

/// <summary>
/// The configurations of a <see cref="LiveSystem"/>. It starts as a whole translation of its blueprint. A large one
/// then goes over to its <see cref="RowForm"/>, and returns to a whole translation only for a change that rows cannot
/// make.
/// </summary>
internal sealed class EditedConfigurations(ModelLibrary library, Blueprint first) : IEditedConfigurations
{
    // Rosters of fewer components than this, on average, would run more slowly than scalars.
    private const int FewestOfAForm = 4;

    // A smaller system is translated whole in no more time than its rosters would be.
    private const int FewestForms = 8;

    // Edits name single elements, and look for them among the flat model's variables, so the arrays are made scalar.
    private static readonly FlattenOptions Scalar = new()
    {
        AllowsBuiltinExternals = true,
        SmallestSet = int.MaxValue,
        ListsWiring = true,
        FewestModes = 1,
    };

    private Configurations? whole;
    private Lazy<Circuitry?>? circuitry;
    private RowForm? rows;
    private ModelProgram? offered;
    private ModelProgram? running;
    private bool mustBeWhole;
    private bool mayGoOver = true;

    // Rows have modes where such a configuration has switches, and no values for those.
    private bool hasSwitches;

    public Blueprint Blueprint { get; private set; } = first;

    /// <summary>Flattens the whole system, unless it has been since the last edit.</summary>
    public FlatModel Flat => Whole.Formulator.FlattenFirst();

    /// <summary>Null if every edit must flatten the whole system.</summary>
    public Circuitry? Circuitry =>
        ForcesRows == false
            ? null
            : (circuitry ??= new(() => DeepRecursion.Run(() => Circuitry.Of(Flat, Blueprint)))).Value;

    /// <summary>
    /// Makes rows of a system of any size, or flattens and translates it whole at every edit. Both serve to check.
    /// </summary>
    public bool? ForcesRows { get; set; }

    /// <summary>How many configurations have been entered that were translated whole.</summary>
    public int WholeCount { get; private set; }

    public int RowTranslationCount => rows?.TranslationCount ?? 0;

    public bool MayRewire => running is not null && !mustBeWhole && Circuitry!.Repair();

    private Configurations Whole => whole ??= WholeOf(Blueprint);

    private bool SuitsRows =>
        !mustBeWhole
        && !hasSwitches
        && Circuitry is { } network
        && network.Components.Count
            >= (ForcesRows == true ? 1 : FewestOfAForm * Math.Max(FewestForms, network.FormCount))
        && network.Repair();

    /// <summary>That of an empty system, for a run that has not begun.</summary>
    public ModelProgram FirstProgram()
    {
        ModelProgram empty = WholeOf(new Blueprint(Base: null)).FirstProgram();
        return new ModelProgram(empty.Plan, empty.Definitions!) { Configurations = this };
    }

    /// <summary>Null if it is wrong. It needs a large stack.</summary>
    public FlatModel? TryFlatten(Blueprint alone) =>
        Flattener.Flatten(LibraryWith(alone), Blueprint.ModelName, Scalar).Value;

    /// <summary>Checks an edit, and gives what makes it.</summary>
    /// <param name="local">What makes it in the <see cref="Circuitry"/>; null if that cannot.</param>
    public Action Prepare(Blueprint edited, Action? local)
    {
        Configurations? flattened = local is null ? WholeOf(edited) : null;
        flattened?.Formulator.FlattenFirst();
        return () =>
        {
            local?.Invoke();
            Blueprint = edited;
            whole = flattened;
            mayGoOver = true;
            if (local is null)
            {
                circuitry = null;
                rows = null;
                GiveUpRows();
            }
        };
    }

    public ModelProgram Formulate(ISituation situation)
    {
        running = null;
        var run = (Situation)situation;
        bool IsNew(LiveComponent component) =>
            run.ValueOf(component.Name + component.Form.Model.Variables[0].Name) is null;
        offered = run.IsStart ? null : TranslateRows(run, IsNew);
        if (offered is null)
        {
            return Whole.Formulate(situation);
        }

        rows!.HandOver(run, IsNew);
        return offered;
    }

    public bool FindsRows(ISituation situation)
    {
        bool isWanted = mayGoOver && running is null;
        mayGoOver = false;
        if (!isWanted)
        {
            return false;
        }

        Circuitry?.Islands.Acquit();
        return TranslateRows(situation, _ => false) is not null;
    }

    public bool IsOfRows(ModelProgram program) => program == offered;

    public void NoteEntered(ModelProgram program)
    {
        running = IsOfRows(program) ? program : null;
        WholeCount += running is null ? 1 : 0;
        mustBeWhole = false;
        hasSwitches = program.Plan.Structure is { Switches: [_, ..] };
    }

    public Rewiring? Rewire() => MayRewire ? rows!.Rewire() : null;

    public void GiveUpRows() => mustBeWhole = true;

    public IReadOnlyList<string> UnitsOf(ISituation situation) => running is null ? Whole.UnitsOf(situation) : [];

    public Predicate<string> ObjectsMadeFrom(string parameter, ISituation situation) =>
        Whole.ObjectsMadeFrom(parameter, situation);

    public void Unroll(string declaration, string reason)
    {
        if (running is null)
        {
            Whole.Unroll(declaration, reason);
        }
        else
        {
            GiveUpRows();
        }
    }

    public void Keep(KeepSwitch decision)
    {
        if (running is null)
        {
            Whole.Keep(decision);
        }
        else
        {
            GiveUpRows();
        }
    }

    // Rows are not screened for a parameter that was set to zero.
    private ModelProgram? TranslateRows(ISituation situation, Func<LiveComponent, bool> isNew)
    {
        bool IsZero(KeyValuePair<string, PortableValue> setting) =>
            setting.Value.Number == 0 && Circuitry!.Has(ModelDivision.ComponentOf(setting.Key));
        if (!SuitsRows || ((Situation)situation).Settings.Any(IsZero))
        {
            return null;
        }

        rows ??= new RowForm(Circuitry!, Configurations.CompilingProgramOf);
        return rows.Translate(situation, isNew);
    }

    private ModelLibrary LibraryWith(Blueprint blueprint) => library.With(blueprint.Text(), Blueprint.Path);

    private Configurations WholeOf(Blueprint blueprint) =>
        new(new Formulator(LibraryWith(blueprint), Blueprint.ModelName, Scalar), Configurations.CompilingProgramOf);
}
