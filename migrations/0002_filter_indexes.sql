-- So that a filter which few single jobs pass does not read all the rest.
CREATE INDEX jobs_by_creation ON jobs (created) WHERE sweep IS NULL;
CREATE INDEX jobs_by_analysis ON jobs (analysis) WHERE sweep IS NULL;
CREATE INDEX jobs_by_method ON jobs (method) WHERE sweep IS NULL;
CREATE INDEX jobs_by_flow_type ON jobs (flow_type) WHERE sweep IS NULL;
