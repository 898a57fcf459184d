using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// What an evaluation is for, which decides how hard loops are tried and what their solvers may keep. As in FMI, a run
/// goes from initialisation into an event, and from then on between events and continuous time. All else holds within a
/// scope.
/// </summary>
internal sealed class EvaluationMode : IStateful
{
    private bool isAtEvent;
    private bool isTrial;
    private bool isSearching;
    private bool continuesHomotopy;

    [Transient]
    private bool allowsProvisional;

    public bool IsInitializing { get; private set; }

    /// <summary>The change of structure that led to this configuration, if any.</summary>
    public string? Occasion { get; private set; }

    /// <summary>Whether discrete values may differ from one evaluation to the next.</summary>
    public bool IsAtEvent => isAtEvent;

    /// <summary>Whether a failure costs only a shorter step, so that it is not worth fighting.</summary>
    public bool IsTrial => isTrial;

    /// <summary>Whether a mixed loop is trying out values.</summary>
    public bool IsSearching => isSearching;

    /// <summary>
    /// Whether the slots hold the solution of the last step of a homotopy, which is better than any guess.
    /// </summary>
    public bool ContinuesHomotopy => continuesHomotopy;

    /// <summary>Whether another round of the event is sure to solve every loop again, if one asks for that.</summary>
    public bool AllowsProvisional => allowsProvisional;

    /// <summary>
    /// Set by a mixed loop that has left values which do not agree with it, for the next round to mend.
    /// </summary>
    [field: Transient]
    public bool IsProvisional { get; set; }

    /// <summary>Counts the events, so that a matrix which only they change can stay factored.</summary>
    public long EventEpoch { get; private set; }

    /// <summary>Counts the Jacobians, all of whose columns share their matrices.</summary>
    public long JacobianEpoch { get; private set; }

    public void EnterInitialization(string? occasion)
    {
        IsInitializing = true;
        Occasion = occasion;
        isAtEvent = true;
    }

    public void LeaveInitialization() => IsInitializing = false;

    public void EnterEvent() => isAtEvent = true;

    public void LeaveEvent()
    {
        isAtEvent = false;
        EventEpoch++;
    }

    /// <summary>Another choice of states, or another list of pairs, changes matrices as an event does.</summary>
    public void NoteNewMatrices() => EventEpoch++;

    public void BeginJacobian() => JacobianEpoch++;

    public FlagScope Trial(bool holds = true) => new(ref isTrial, holds);

    public FlagScope Search() => new(ref isSearching, true);

    public FlagScope AllowProvisional(bool holds) => new(ref allowsProvisional, holds);

    public FlagScope HomotopyStep(bool continues) => new(ref continuesHomotopy, continues);

    /// <summary>For evaluations between which no matrix may be kept.</summary>
    public FlagScope AsAtEvent() => new(ref isAtEvent, true);

    /// <summary>No scope may be open.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Value(ref isAtEvent);
        IsInitializing = archive.Value(IsInitializing);
        EventEpoch = archive.Value(EventEpoch);
        JacobianEpoch = archive.Value(JacobianEpoch);
        Occasion = archive.Text(Occasion);
    }

    /// <summary>Puts a flag back as it was when it is disposed of.</summary>
    public readonly ref struct FlagScope
    {
        private readonly ref bool flag;
        private readonly bool before;

        public FlagScope(ref bool flag, bool value)
        {
            this.flag = ref flag;
            before = flag;
            flag = value;
        }

        public void Dispose() => flag = before;
    }
}
