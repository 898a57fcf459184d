using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Live;

/// <summary>A network as rosters of like components, in which an edit moves rows and sets links.</summary>
internal sealed class RowForm(Circuitry circuitry, Func<PlannedModel, ModelProgram> makeProgram)
{
    private readonly RowPlacement placement = new(circuitry);
    private Translated? translated;

    /// <summary>How many layouts have been translated.</summary>
    public int TranslationCount { get; private set; }

    /// <summary>
    /// The program for the network as it stands, which must be matched. Null if only a whole translation can do.
    /// </summary>
    /// <param name="isNew">Tells which components are yet to be initialised.</param>
    public ModelProgram? Translate(ISituation situation, Func<LiveComponent, bool> isNew)
    {
        bool hasPast = placement.Layout.Size > 0;
        placement.PlaceAll(isNew);
        if (!TryTranslate(situation) && hasPast)
        {
            // A way that is no longer used may be what closes a cycle.
            placement.Forget();
            placement.PlaceAll(isNew);
            TryTranslate(situation);
        }

        bool needsWholeBirth = circuitry.Components.Any(component =>
            component.Kind!.NeedsWholeBirth && isNew(component)
        );
        return needsWholeBirth ? null : translated!.Program;
    }

    /// <inheritdoc cref="RowPlacement.HandOver"/>
    public void HandOver(Situation situation, Func<LiveComponent, bool> isNew) => placement.HandOver(situation, isNew);

    /// <summary>For the program that was last translated, once the run has entered it.</summary>
    public Rewiring? Rewire()
    {
        Rewiring? rewiring = placement.PlaceTouched(way => translated!.Slots.GetValueOrDefault(way, -1));
        rewiring?.LinksInto = translated!.LinksInto;
        return rewiring;
    }

    private bool TryTranslate(ISituation situation)
    {
        RowLayout layout = placement.Layout;
        if (translated?.Layout != layout || translated.Size != layout.Size)
        {
            translated = new Translated(layout, layout.Size, layout.IsTooTangled ? null : Plan(layout, situation));
        }

        return translated.Program is not null;
    }

    private ModelProgram? Plan(RowLayout layout, ISituation situation)
    {
        while (true)
        {
            TranslationCount++;
            FlatModel flat = DeepRecursion.Run(() => RowModel.Of(layout));
            PhaseResult<PlannedModel> planned = Driver.Plan(flat, new AllCarried(situation));
            if (planned.Value is not null)
            {
                return makeProgram(planned.Value);
            }

            // Initial conditions that involve the surroundings are the one obstacle that can be left out.
            IEnumerable<string> unfit = planned
                .Decisions.OfType<UnrollPopulation>()
                .Select(decision => decision.Declaration);
            if (layout.Kinds.Find(kind => unfit.Contains(kind.Name)) is not { NeedsWholeBirth: false } unborn)
            {
                return null;
            }

            unborn.NeedsWholeBirth = true;
        }
    }

    private sealed record Translated(RowLayout Layout, int Size, ModelProgram? Program)
    {
        public Dictionary<Way, int> Slots { get; } =
            Program is null ? [] : Layout.Ways.ToDictionary(way => way, way => SlotOf(way, Program.Plan));

        public ILookup<int, int> LinksInto => field ??= Slots.ToLookup(link => link.Key.To.Number, link => link.Value);

        private static int SlotOf(Way way, ModelPlan plan) =>
            way.From.Number == 0
                ? plan.Variables.Find(way.From.NameOfLink(way))!.Value.Slot
                : plan.Structure!.Rosters[way.From.Number - 1].Inputs[way.From.Form.Values.Length + way.Index];
    }

    /// <summary>
    /// A change in which the rest is as it was. What only this form has is computed anew: readings and the ticks of
    /// samples.
    /// </summary>
    private sealed class AllCarried(ISituation run) : ISituation
    {
        public bool IsStart => false;

        public double Time => run.Time;

        public bool AreSwitchesStale => false;

        public IFileWatch? Files => run.Files;

        public bool? Holds(string switchName) => null;

        public void Assume(string switchName, bool holds) { }

        public IReadOnlyList<object> MembersOf(string population) => [];

        public double? ValueOf(string variable) =>
            variable.StartsWith(RowModel.ReadingPrefix, StringComparison.Ordinal)
            || variable.Contains(FlatRoster.TicksMark, StringComparison.Ordinal)
                ? null
                : 0;

        public double? SettingOf(string parameter) => run.SettingOf(parameter);
    }
}
