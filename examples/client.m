function client(server, picture)
% CLIENT  Submit a job to owns, download its fields and plot the pressure. For Octave or MATLAB.
%
%   client('http://127.0.0.1:8080', 'jet.png')
%
% It calls curl. A token, if the daemon needs one, is read from the variable OWNS_TOKEN.

  job.flow = struct('type', 'jet', 'mach', 0.9, 'reynolds', 3e4);
  job.wave = struct('strouhal', 0.35, 'm', 0);
  job.x = struct('start', 0.5, 'end', 10);
  job.inlet = struct('type', 'mode');
  job.probes = {struct('variable', 'p', 'y', 0.5)};  % a cell array stays a list in JSON

  file = [tempname '.mat'];
  cleanup = onCleanup(@() delete(file));
  handle = fopen(file, 'w');
  fprintf(handle, '%s', jsonencode(job));
  fclose(handle);

  state = jsondecode(curl(sprintf('"%s/v1/jobs" --data-binary "@%s"', server, file)));
  url = sprintf('%s/v1/jobs/%s', server, state.id);
  while any(strcmp(state.state, {'queued', 'running'}))
    state = jsondecode(curl(sprintf('"%s"', url)));
  end
  if ~strcmp(state.state, 'succeeded')
    error('%s: %s', state.state, jsonencode(state.error));
  end

  curl(sprintf('"%s/export?format=mat" --output "%s"', url, file));
  data = load(file);
  lip = abs(data.result.probes.value(:, 1));
  fprintf('peak |p| on the lip line: %.4g, error estimate %g\n', max(lip), ...
          data.result.error_estimate);
  if isfield(data.result, 'warnings')
    fprintf('warnings:\n%s\n', data.result.warnings.message);
  end

  figure('visible', 'off');
  subplot(2, 1, 1);
  r = linspace(0, 3, 150)';
  imagesc(data.x, r, interp1(data.y, real(data.fields.p), r));
  axis xy; ylabel('r / D'); title('Re p');
  subplot(2, 1, 2);
  semilogy(data.result.x, lip);
  xlim(data.x([1 end])); xlabel('x / D'); ylabel('|p| on the lip line');
  saveas(gcf, picture);
end

function reply = curl(request)
  headers = '--header "Prefer: wait=60"';
  if ~isempty(getenv('OWNS_TOKEN'))
    headers = sprintf('%s --header "Authorization: Bearer %s"', headers, getenv('OWNS_TOKEN'));
  end
  [status, reply] = system(['curl --silent --show-error --fail-with-body ' headers ' ' request]);
  if status ~= 0
    error('the request failed: %s', reply);
  end
end
