namespace EqSim.Runtime.Output;

/// <summary>Writes a result as a file of some format.</summary>
internal interface IResultWriter : IResultSink
{
    long RowCount { get; }

    double LastTime { get; }

    /// <summary>Comes last.</summary>
    void Flush();
}
